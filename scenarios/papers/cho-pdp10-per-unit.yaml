# Cho, table 1: the PDP-10 with 2 processors and 16 memories, under the prior 1 / rate.
# Each unit has an unknown rate of its own, which is what the paper's sums compute.
name: cho-pdp10-per-unit
# One processor gives the paper's system reliability, and two its multiprocessing reliability.
sweep: { need: [1, 2] }
# The paper's tables 2 and 3 take c = 3 or 5. Try --set c=3: with two port failures that posterior is improper.
parameters: { a: 1, b: 1, c: 1 }
model:
  architecture: multiport-memory
  processors:
    count: 2
    need: need
    failure: { observed: [2138, 5097], priorExponent: a, draw: per-unit }
  memories:
    count: 16
    failure:
      observed: [605, 1203, 3608, 7219]
      priorExponent: b
      draw: per-unit
  ports:
    failure:
      observed: [1401, 2524]
      priorExponent: c
      draw: per-unit
measures:
  - { measure: reliability, at: 1000 }
