# Lee, model 3 as a Markov reward model: one cycle for the 320 looped switches and one for the 64 plain ones.
# The rates and rewards are examples.
name: lee-model-3
parameters:
  looped: 320 * 1.5e-4
  plain: 64 * 1e-4
  total: 1 + looped*(1/1 + 1/0.5) + plain*(1/2 + 1/1)
model:
  states:
    good: { reward: 1 }
    loopedFault: { reward: 0.95 }
    loopedOut: { reward: 0.9 }
    plainFault: { reward: 0.97 }
    plainOut: { reward: 0.94 }
  start: good
  transitions:
    - { from: good, to: loopedFault, rate: looped }
    - { from: loopedFault, to: loopedOut, rate: 1 }
    - { from: loopedOut, to: good, rate: 0.5 }
    - { from: good, to: plainFault, rate: plain }
    - { from: plainFault, to: plainOut, rate: 2 }
    - { from: plainOut, to: good, rate: 1 }
measures:
  - { measure: probability, of: good, at: steady, check: 1/total }
  - {
      measure: reward,
      at: steady,
      precision: 0.001,
      check: (1 + looped*(0.95 + 0.9/0.5) + plain*(0.97/2 + 0.94)) / total,
    }
