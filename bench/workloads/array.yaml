parameters: { size: 100 }
model:
  architecture: processor-array
  rows: size
  columns: size
  spares: size^2 / 2
  modules: { failure: { rate: 1e-4 }, transient: { occurrence: { rate: 0.01 }, recovery: { rate: 10 } } }
  interval: 1
  reconfigurations: 5
measures:
  - { measure: downCount, of: modules, at: 1 }
