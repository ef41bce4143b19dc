model:
  architecture: multiple-bus
  processors:
    count: 16
    need: 15
    failure: { weibull: { shape: 1.5, scale: 6000 } }
    repair: &repair { lognormal: { median: 80, sigma: 0.7 } }
  memories: { count: 16, need: 15, failure: { weibull: { shape: 1.5, scale: 6000 } }, repair: *repair }
  buses: { count: 8, failure: { weibull: { shape: 1.5, scale: 12000 } }, repair: *repair }
measures:
  - { measure: availability, at: 10000 }
