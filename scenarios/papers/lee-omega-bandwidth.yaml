# Lee, section 4.2: the recursion for plain switches, which is exact for the omega network.
name: lee-omega-bandwidth
model:
  architecture: multistage
  topology: omega
  size: 16
  switches: { failure: { rate: 1e-4 } }
  traffic: { request: 1 }
measures:
  - { measure: bandwidth, at: 0, precision: 0.003 }
  - { measure: bandwidth, at: 100 }
