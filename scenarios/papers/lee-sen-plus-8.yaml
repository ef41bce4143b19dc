# Lee, section 3.1: the 8 x 8 SEN+, with the paper's polynomial and its lower bound as printed.
name: lee-sen-plus-8
parameters: { lambda: 1e-4 }
model:
  architecture: multistage
  topology: sen-plus
  size: 8
  switches: { failure: { rate: lambda } }
measures:
  - measure: reliability
    at: [500, 2000]
    check:
      - name: paper's polynomial
        formula: 2*exp(-12*lambda*t) + 4*exp(-14*lambda*t) - 8*exp(-15*lambda*t) + 3*exp(-16*lambda*t)
      - name: lower bound as printed # the square stands outside the bracket, which leaves r^16
        formula: exp(-8*lambda*t) * (1 - (1 - exp(-4*lambda*t)))^2
        kind: lower-bound
