# Lee, model 3, against the real 128 x 128 ASEN, in which faults can overlap.
# The last stage has no loops and is a second type of switch. The paper gives no figures for this model.
name: lee-model-3-network
model:
  architecture: multistage
  topology: asen
  size: 128
  replace: loop
  switches:
    failure: { rate: 1.5e-4 }
    coverage: 0
    uncovered: { disables: none, detection: { rate: 1 } }
    repair: { rate: 0.5 }
  lastStage:
    failure: { rate: 1e-4 }
    coverage: 0
    uncovered: { disables: none, detection: { rate: 2 } }
    repair: { rate: 1 }
measures:
  - { measure: probability, of: intact, at: steady, precision: 0.005 }
