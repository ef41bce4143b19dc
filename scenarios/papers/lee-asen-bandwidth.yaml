# Lee, section 4.2: the recursion for switches with a loop, beside routed cycles.
name: lee-asen-bandwidth
model:
  architecture: multistage
  topology: asen
  size: 16
  switches: { failure: { rate: 1e-4 } }
  traffic: { request: 1 }
measures:
  - { measure: bandwidth, at: 0, precision: 0.003 }
  - { measure: bandwidth, at: 1000 }
