# Lee, model 1 as a Markov reward model. The figure is missing; nu is read as the chance that a fault is covered.
# The rates and rewards are examples.
name: lee-model-1
parameters:
  faults: 384 * 1e-4
  nu: 0.9
  gamma: 0.25
  mu: 1
  total: 1 + faults/mu + faults*(1 - nu)/gamma
model:
  states: { good: { reward: 1 }, located: { reward: 0.9 }, undetected: { reward: 0.5 } }
  start: good
  transitions:
    - { from: good, to: located, rate: faults*nu }
    - { from: good, to: undetected, rate: faults*(1 - nu) }
    - { from: undetected, to: located, rate: gamma }
    - { from: located, to: good, rate: mu }
measures:
  - { measure: probability, of: good, at: steady, check: 1/total }
  - { measure: reward, at: steady, precision: 0.001, check: (1 + 0.9*faults/mu + 0.5*faults*(1 - nu)/gamma) / total }
