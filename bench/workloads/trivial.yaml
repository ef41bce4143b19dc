model:
  components:
    unit: { failure: { rate: 0.001 } }
  up: unit
measures:
  - { measure: reliability, at: 700 }
