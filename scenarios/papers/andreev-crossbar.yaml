# Andreev and Mozharov, fig. 6: the 16 x 16 crossbar, which the multiple bus overtakes (see faultline crossover).
# A task needs as many memories as processors. The paper's figures show several such needs: try --set need=4.
name: andreev-crossbar
parameters: { need: 8 }
model:
  architecture: crossbar
  processors: { count: 16, need: need, failure: { rate: 1e-4 } }
  memories: { count: 16, need: need, failure: { rate: 1e-4 } }
  buses: { failure: { rate: 5e-5 } }
  traffic: { request: 1 }
measures:
  - { measure: bandwidth, at: 0, precision: 0.001 }
  - { measure: bandwidth, at: [2000, 4000, 6000] }
  - { measure: reliability, at: [4000, 6000] }
  - { measure: cost }
