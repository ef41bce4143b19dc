# The built-in partial-bus multiprocessor, whose memories are split among groups of buses
name: partial-bus

model:
  architecture: partial-bus
  processors: { count: 16, need: 8, failure: { rate: 1e-4 } }
  memories: { count: 16, need: 8, failure: { rate: 1e-4 } }
  buses: { count: 8, failure: { rate: 5e-5 } }
  groups: 4 # each has 4 memories and 2 buses
  traffic: { request: 1 }

measures:
  - { measure: reliability, at: 5000 }
  - { measure: bandwidth, at: [0, 5000] }
  - { measure: cost }
