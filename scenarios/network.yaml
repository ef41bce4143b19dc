# A bridge network of five links that wear out
name: network

parameters:
  life: 3 y

model:
  components:
    cable:
      count: 5
      failure: { weibull: { shape: 2, scale: life } }
  network:
    links: # [node, node, the unit that the link fails with]
      - [plant, north, cable.1]
      - [plant, south, cable.2]
      - [north, south, cable.3]
      - [north, town, cable.4]
      - [south, town, cable.5]
  up: { connected: { from: [plant], to: [town] } }

measures:
  - measure: unreliability
    at: [1 y, 2 y]
    check:
      - name: bridge
        formula: 1 - (2*exp(-2*(t/life)^2) + 2*exp(-3*(t/life)^2) - 5*exp(-4*(t/life)^2) + 2*exp(-5*(t/life)^2))
      - name: cut sets
        formula: 2*(1 - exp(-(t/life)^2))^2 + 2*(1 - exp(-(t/life)^2))^3
        kind: upper-bound
