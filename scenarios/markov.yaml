# A Markov reward model of a service that degrades before it fails
name: markov

parameters:
  wear: 1 / (100 h)
  crash: 1 / (20 h)
  fix: 1 / (5 h)
  rebuild: 1 / (12 h)
  # Long-run time in each state, relative to the time in good
  slow: wear / (crash + fix)
  out: slow * crash / rebuild

model:
  states:
    good: { reward: 1 }
    degraded: { reward: 0.6 }
    failed: { up: false, reward: 0 }
  start: good
  transitions:
    - { from: good, to: degraded, rate: wear }
    - { from: degraded, to: good, rate: fix }
    - { from: degraded, to: failed, rate: crash }
    - { from: failed, to: good, rate: rebuild }

measures:
  - { measure: availability, at: steady, check: (1 + slow) / (1 + slow + out) }
  - { measure: probability, of: degraded, at: 1 d }
  - { measure: reward, over: 30 d, precision: 0.001 }
