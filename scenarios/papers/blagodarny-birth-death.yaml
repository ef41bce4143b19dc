# Blagodarny and others, eqs. 3 and 4: modules out if each one returned as soon as it recovered.
name: blagodarny-birth-death
parameters: { n: 10000, permanent: 1e-4, rho: 1e-2 / 10 }
model:
  components:
    modules:
      count: n
      failure: { rate: permanent }
      transient: { occurrence: { rate: 1e-2 }, recovery: { rate: 10 } }
  up: { any: [modules] }
measures:
  - measure: downCount
    of: modules
    at: 1
    precision: 0.005
    check:
      - name: two-state modules
        formula: n * (1 - exp(-permanent*t) * (1 - rho/(1 + rho) * (1 - exp(-10.01*t))))
      - { name: eq. 4 over all n modules, formula: n*permanent*t + n*rho/(1 + rho), kind: approximation }
