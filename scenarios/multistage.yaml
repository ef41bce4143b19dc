# The built-in multistage networks: omega, SEN+ and ASEN
name: multistage

model:
  architecture: multistage
  topology: sen-plus # or omega, asen
  size: 16
  access: full # or terminal, broadcast, dynamic
  switches: { failure: { rate: 1e-4 } }
  # links, and in an ASEN multiplexers and demultiplexers, never fail unless they are given here.
  traffic: { request: 1 }

measures:
  - { measure: reliability, at: 300 }
  - { measure: bandwidth, at: [0, 300] }
