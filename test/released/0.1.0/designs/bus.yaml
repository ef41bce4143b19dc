parameters: { rate: 0.001 }
sweep: { rate: [0.001, 0.002] }
model:
  architecture: multiple-bus
  processors: { count: 4, need: 3, failure: { rate: rate }, repair: { mean: 50 } }
  memories: { count: 4, need: 3, failure: { rate: 0.001 }, repair: { mean: 50 } }
  buses: { count: 2, failure: { rate: 0.001 }, repair: { mean: 50 } }
measures:
  - { measure: reliability, at: 1000 }
  - { measure: unavailability, over: 1000 }
  - { measure: unavailability, at: steady }
