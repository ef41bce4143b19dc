model:
  components:
    pump:
      { count: 3, failure: { weibull: { shape: 1.5, scale: 100 } }, repair: { lognormal: { median: 20, sigma: 0.5 } } }
  up: { atLeast: 2, of: [pump] }
measures:
  - { measure: availability, at: [200, steady] }
