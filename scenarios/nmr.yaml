# The built-in N-modular redundancy with a pool of spares
name: nmr

model:
  architecture: nmr
  # A majority of the five voting modules must work. A spare replaces a failed one at once.
  modules: { count: 5, failure: { rate: 1e-4 }, coverage: 0.999 }
  spares: { count: 2, dormancy: 0.1 } # a spare ages at a tenth of the pace
  voter: { failure: { rate: 100 FIT } }

# Try also: faultline spares FILE --risk 0.01
measures:
  - { measure: reliability, at: 1 y }
  - { measure: mttf }
