# A pump with a cold spare and one repair crew: downtime, failures and MTTF
name: repairable

parameters:
  mtbf: 20 d
  mttr: 1 d
  rho: mttr / mtbf

model:
  components:
    pump:
      count: 2
      failure: { mean: mtbf } # or weibull: { shape, scale }, lognormal: { median, sigma }, fixed, uniform
      repair: { mean: mttr }
      crew: fitter
      standby: { active: 1, dormancy: 0 } # the spare does not age
  crews: { fitter: 1 }
  up: { any: [pump] }

measures:
  - measure: unavailability
    at: steady
    check: rho^2 / (1 + rho + rho^2)
  - { measure: unavailability, over: 1 y } # the share of the first year spent down
  - { measure: failures, at: 1 y }
  - measure: mttf
    check: 2*mtbf + mtbf^2 / mttr
