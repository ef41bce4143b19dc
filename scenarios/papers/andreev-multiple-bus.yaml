# Andreev and Mozharov, figs. 6 and 7: the 16 x 16 x 8 multiple bus as it degrades.
# A task needs as many memories as processors. The paper's figures show several such needs: try --set need=4.
name: andreev-multiple-bus
parameters: { need: 8 }
model:
  architecture: multiple-bus
  processors: { count: 16, need: need, failure: { rate: 1e-4 } }
  memories: { count: 16, need: need, failure: { rate: 1e-4 } }
  buses: { count: 8, failure: { rate: 5e-5 } }
  traffic: { request: 1 }
measures:
  - { measure: bandwidth, at: 0, precision: 0.001 }
  - { measure: bandwidth, at: [2000, 4000, 6000] }
  - { measure: reliability, at: [4000, 6000] }
  - { measure: cost }
