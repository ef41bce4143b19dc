name: sweep
parameters: { points: 1000, rate: 1e-4 }
sweep: { rate: { from: 1e-4, to: 1e-3, steps: points } }
model:
  components: { cpu: { count: 3, failure: { rate: rate }, repair: { rate: 1e-3 } } }
  up: { atLeast: 2, of: [cpu] }
measures:
  - { measure: unreliability, at: 2000, precision: 0.1 }
