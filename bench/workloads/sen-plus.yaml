parameters: { size: 64 }
model: { architecture: multistage, topology: sen-plus, size: size, switches: { failure: { rate: 1e-4 } } }
measures:
  - { measure: mttf }
