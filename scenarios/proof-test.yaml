# Two safety valves whose hidden faults are found by a periodic test, swept over the test interval
name: proof-test

parameters:
  lambda: 0.2/y

# Each value is a run of its own. Several keys give every combination.
sweep:
  period: [6 mo, 1 y]

model:
  components:
    valve:
      count: 2
      failure: { rate: lambda }
      coverage: 0 # no fault shows by itself
      uncovered: { disables: none, detection: { every: period } }
      repair: { fixed: 0 }
  up: { any: [valve] }

measures:
  - measure: unavailability
    at: steady
    check:
      - name: exact
        formula: 1 - (2*(1 - exp(-lambda*period)) - (1 - exp(-2*lambda*period))/2) / (lambda*period)
      - { name: rule of thumb, formula: (lambda*period)^2 / 3, kind: approximation }
