# Lee, model 1, against the real 128 x 128 ASEN, in which faults can overlap.
# One fault in ten goes unnoticed for a while. The paper gives no figures for this model.
name: lee-model-1-network
model:
  architecture: multistage
  topology: asen
  size: 128
  switches:
    failure: { rate: 1e-4 }
    coverage: 0.9
    uncovered: { disables: none, detection: { rate: 0.25 } }
    repair: { rate: 1 }
measures:
  - { measure: probability, of: intact, at: steady, precision: 0.005 }
