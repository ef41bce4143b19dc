# Cho, table 1: the PDP-10 with 2 processors and 16 memories, under the prior 1 / rate.
# The paper leaves out the units that did not fail. Here they are assumed to have run until the last failure.
name: cho-pdp10-censored
# One processor gives the paper's system reliability, and two its multiprocessing reliability.
sweep: { need: [1, 2] }
# The paper's tables 2 and 3 take c = 3 or 5. Try --set c=3: with two port failures that posterior is improper.
parameters: { a: 1, b: 1, c: 1 }
model:
  architecture: multiport-memory
  processors:
    count: 2
    need: need
    failure: { observed: [2138, 5097], priorExponent: a }
  memories:
    count: 16
    failure:
      observed: [605, 1203, 3608, 7219]
      priorExponent: b
      censored: [7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219]
  ports:
    failure:
      observed: [1401, 2524]
      priorExponent: c
      censored: [7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219, 7219]
measures:
  - { measure: reliability, at: 1000 }
