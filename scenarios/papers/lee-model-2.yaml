# Lee, model 2 as a Markov reward model, with the paper's rates and its printed state probabilities.
# The rewards are examples.
name: lee-model-2
parameters:
  faults: 384 * 1e-4
  omega: 1
  delta: 1
  total: 1 + faults/omega + faults/delta
model:
  states: { good: { reward: 1 }, switch: { reward: 0.95 }, module: { reward: 0.9 } }
  start: good
  transitions:
    - { from: good, to: switch, rate: faults }
    - { from: switch, to: module, rate: omega }
    - { from: module, to: good, rate: delta }
measures:
  - measure: probability
    of: good
    at: steady
    check: [{ name: balance, formula: 1/total }, { name: printed, formula: 0.929, kind: approximation }]
  - measure: probability
    of: switch
    at: steady
    check: [{ name: balance, formula: faults/omega/total }, { name: printed, formula: 0.036, kind: approximation }]
  - measure: probability
    of: module
    at: steady
    check: [{ name: balance, formula: faults/delta/total }, { name: printed, formula: 0.036, kind: approximation }]
  - { measure: reward, at: steady, precision: 0.001, check: (1 + 0.95*faults/omega + 0.9*faults/delta) / total }
