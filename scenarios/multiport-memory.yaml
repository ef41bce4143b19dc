# The built-in multiport memory, with failure rates known only from observed times
name: multiport-memory

model:
  architecture: multiport-memory
  # observed lists hours to failure, and censored the hours of units that have not failed.
  processors: { count: 4, need: 1, failure: { observed: [2100, 5100, 8800], censored: [9000] } }
  memories: { count: 8, need: 2, failure: { observed: [600, 1200, 3600, 7200], censored: [9000, 9000] } }
  ports: { failure: { rate: 1e-4 } } # one in series with each memory

measures:
  - { measure: reliability, at: 4000 }
  - { measure: probability, of: multiprocessing, at: 4000 } # two processors as well
