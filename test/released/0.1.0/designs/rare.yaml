model:
  components:
    disk: { count: 3, failure: { rate: 1e-6 }, repair: { mean: 10 } }
  up: { any: [disk] }
measures:
  - { measure: unreliability, at: 1 y }
  - { measure: unavailability, at: 1 y }
