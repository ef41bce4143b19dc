# Andreev and Mozharov, fig. 7 and eq. 12: the 16 x 16 x 8 partial bus with two and four groups.
# A task needs as many memories as processors. The paper's figures show several such needs: try --set need=4.
name: andreev-partial-bus
parameters: { need: 8 }
sweep: { groups: [2, 4] }
model:
  architecture: partial-bus
  processors: { count: 16, need: need, failure: { rate: 1e-4 } }
  memories: { count: 16, need: need, failure: { rate: 1e-4 } }
  buses: { count: 8, failure: { rate: 5e-5 } }
  groups: groups
  traffic: { request: 1 }
measures:
  - { measure: bandwidth, at: 0, precision: 0.001 }
  - { measure: bandwidth, at: [2000, 4000, 6000] }
  - { measure: reliability, at: [4000, 6000] }
  - { measure: cost }
