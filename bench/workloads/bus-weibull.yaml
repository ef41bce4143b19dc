model:
  architecture: multiple-bus
  processors: { count: 16, need: 12, failure: { weibull: { shape: 1.5, scale: 6000 } } }
  memories: { count: 16, need: 12, failure: { weibull: { shape: 1.5, scale: 6000 } } }
  buses: { count: 8, failure: { weibull: { shape: 1.5, scale: 12000 } } }
measures:
  - { measure: reliability, at: 2000 }
