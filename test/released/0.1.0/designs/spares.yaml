model:
  components:
    fan: { count: 2, failure: { weibull: { shape: 2, scale: 1e4 } }, repair: { fixed: 8 }, crew: team }
  crews: { team: 1 }
  up: { any: [fan] }
measures:
  - { measure: unreliability, at: 1000 }
