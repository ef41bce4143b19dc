# Blagodarny and others, table 1: modules out after an hour, with J planned reconfigurations.
name: blagodarny-table-1
sweep: { J: [0, 1, 2, 3, 4, 5] }
model:
  architecture: processor-array
  rows: 100
  columns: 100
  spares: 200
  modules:
    failure: { rate: 1e-4 }
    transient: { occurrence: { rate: 1e-2 }, recovery: { rate: 10 } }
  interval: 1
  reconfigurations: J
measures:
  - measure: downCount
    of: modules
    at: 1
    precision: 0.005
    check:
      - name: paper's table
        kind: approximation
        # choose(J, k) * choose(k, J) is 1 where J = k, and 0 elsewhere.
        formula: >-
          98*choose(0, J) + 50*choose(J, 1)*choose(1, J) + 38*choose(J, 2)*choose(2, J)
          + 26*choose(J, 3)*choose(3, J) + 19*choose(J, 4)*choose(4, J) + 14*choose(J, 5)
