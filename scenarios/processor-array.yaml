# The built-in processor array with spares, transients and planned reconfigurations
name: processor-array

model:
  architecture: processor-array
  rows: 32
  columns: 32
  spares: 8 # or { perRow: 1, onExhaustion: global }
  modules:
    failure: { rate: 1e-4 }
    transient: { occurrence: { rate: 0.01 }, recovery: { mean: 6 min } }
  # A module that has recovered is back in service only after a reconfiguration.
  interval: 1 h
  reconfigurations: 2 # at 20 and 40 minutes

# Try also: faultline spares FILE --risk 1e-6
measures:
  - { measure: reliability, at: 1 h }
  - { measure: downCount, of: modules, at: 1 h }
