# Blagodarny and others, the algorithm of the conclusions: a module is replaced within its row, and a row with
# no spare left forces a global reconfiguration.
name: blagodarny-rows
sweep: { perRow: [1, 2] }
model:
  architecture: processor-array
  rows: 100
  columns: 100
  spares: { perRow: perRow, onExhaustion: global }
  modules:
    failure: { rate: 1e-4 }
    transient: { occurrence: { rate: 1e-2 }, recovery: { rate: 10 } }
  interval: 1
  reconfigurations: 5
measures:
  - { measure: reconfigurations, at: 1, precision: 0.02 }
  - { measure: downCount, of: modules, at: 1 }
