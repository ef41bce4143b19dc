# The built-in 16 x 16 x 8 multiple-bus multiprocessor, checked against its closed form
name: multiple-bus

parameters:
  c: 0.99

model:
  architecture: multiple-bus
  # The system needs 12 processors, 12 memories, one bus and the arbiter.
  processors: { count: 16, need: 12, failure: { rate: 1e-4 }, coverage: c }
  memories: { count: 16, need: 12, failure: { rate: 1e-4 }, coverage: c }
  buses: { count: 8, failure: { rate: 5e-5 }, coverage: c }
  arbiter: { failure: { rate: 1e-6 } }

measures:
  - { measure: reliability, at: [1000, 2000, 4000] }
  - { measure: mttf }
