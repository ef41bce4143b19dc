# Lee, model 2, against the real 128 x 128 ASEN, in which faults can overlap.
# Every fault must be located, and then its whole loop is replaced.
name: lee-model-2-network
model:
  architecture: multistage
  topology: asen
  size: 128
  replace: loop
  switches:
    failure: { rate: 1e-4 }
    coverage: 0
    uncovered: { disables: none, detection: { rate: 1 } }
    repair: { rate: 1 }
measures:
  - { measure: probability, of: intact, at: steady, precision: 0.005 }
