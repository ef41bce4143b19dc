# The built-in crossbar multiprocessor: reliability, bandwidth and cost
name: crossbar

model:
  architecture: crossbar
  processors: { count: 8, need: 4, failure: { rate: 1e-4 } }
  # Each memory has a bus of its own. The first fault of either switches both off.
  memories: { count: 8, need: 4, failure: { rate: 1e-4 }, coverage: 0.99 }
  buses: { failure: { rate: 5e-5 } }
  # A processor asks in 80% of the cycles, and then 60% of the time for its own memory.
  traffic: { request: 0.8, favourite: 0.6 }

measures:
  - { measure: reliability, at: 4000 }
  - { measure: bandwidth, at: [0, 4000] } # requests served in a cycle
  - { measure: cost }
