# Lee, section 3.2: exact values from 16 x 16 up are said to be out of reach, and the block-diagram bounds to
# drift apart with size while the coefficient bounds stay close.
name: lee-sen-plus-bounds
sweep: { size: [16, 32, 64] }
model:
  architecture: multistage
  topology: sen-plus
  size: size
  switches: { failure: { rate: 1e-4 } }
measures:
  - { measure: reliability, at: 200 }
