# Andreev and Mozharov, eqs. 1 to 9: favourite memories, with fewer, as many and more processors than memories.
name: andreev-favourite
sweep: { processors: [6, 8, 10] }
model:
  architecture: multiple-bus
  processors: { count: processors }
  memories: { count: 8 }
  buses: { count: 4 }
  traffic: { request: 0.8, favourite: 0.7 }
measures:
  - { measure: bandwidth, at: 0, precision: 0.001 }
