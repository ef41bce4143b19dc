# The built-in mix of TMR, duplex and simplex units, checked against its closed form
name: redundancy-mode

model:
  architecture: redundancy-mode
  # Five modules form one TMR unit and one duplex unit. The system works while either unit does.
  tmr: 1
  duplex: 1
  simplex: 0
  modules: { failure: { rate: 1e-4 } }
  duplexCoverage: 0.8 # the chance that a duplex unit finds out which module failed
  # A part with a fixed reliability of 0.81 is one that has failed at the start with probability 0.19.
  voters: { failedAtStart: 0.19 }
  comparators: { failedAtStart: 0.1 }
  selectors: { failedAtStart: 0.1 }

measures:
  - { measure: reliability, at: [2000, 7000] }
