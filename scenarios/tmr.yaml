# Three processors and a voter, with imperfect coverage and two formulas to check
name: tmr

# Any number below may be a formula over these. Try: faultline run FILE --set c=0.9
parameters:
  lambda: 1e-4 # a bare rate is per hour
  c: 0.99

model:
  components:
    cpu:
      count: 3
      failure: { rate: lambda }
      coverage: c # a fault that is not covered takes the system down
    voter:
      failure: { rate: 200 FIT }
  # The system works while the voter and two of the processors do.
  up: { all: [voter, { atLeast: 2, of: [cpu] }] }

measures:
  - measure: reliability
    at: [1000, 1 y] # a bare time is in hours
    check: exp(-2e-7*t) * (exp(-3*lambda*t) + 3*c*exp(-2*lambda*t)*(1 - exp(-lambda*t)))
  - measure: mttf
    check:
      - { name: textbook, formula: 5/(6*lambda), kind: approximation }
