# Blagodarny and others: what a pool sized from the mean demand is worth at J = 5.
# faultline spares FILE --set spares=0 --risk 1e-3 finds the pool that meets a risk.
name: blagodarny-pool
sweep: { spares: [28, 34] }
model:
  architecture: processor-array
  rows: 100
  columns: 100
  spares: spares
  modules:
    failure: { rate: 1e-4 }
    transient: { occurrence: { rate: 1e-2 }, recovery: { rate: 10 } }
  interval: 1
  reconfigurations: 5
measures:
  - { measure: reliability, at: 1, precision: 0.012 }
