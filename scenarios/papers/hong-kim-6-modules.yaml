# Hong and Kim, table 1 and the figure for N = 6: every mode of 6 modules.
# The times give a module the reliabilities 0.9, 0.7 and 0.5. faultline modes FILE --set tmr=0 ranks the modes.
name: hong-kim-6-modules
sweep:
  tmr: [0, 1, 2]
parameters:
  # What the TMR units leave is paired up, and an odd module stays simplex.
  simplex: (1 - (-1)^(6 - 3*tmr)) / 2
model:
  architecture: redundancy-mode
  tmr: tmr
  duplex: (6 - 3*tmr - simplex) / 2
  simplex: simplex
  modules: { failure: { rate: 1e-4 } }
  duplexCoverage: 0.8
  voters: { failedAtStart: 0.19 }
  comparators: { failedAtStart: 0.1 }
  selectors: { failedAtStart: 0.1 }
measures:
  - { measure: reliability, at: [1054, 3567, 6931], precision: 0.012 }
