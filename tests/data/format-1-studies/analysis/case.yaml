# Written by epifront: the case with its model, overrides and defaults. Running it repeats the run.
mesh:
  x: [0, 3]
  cells: 12
initial:
  base: model
boundary:
  left:
    I:
      value: 0
  right:
    I:
      value: 0
time:
  start: 0
solver:
  method: factored
  rtol: 1e-05
  atol: auto
output:
  fields: [I]
checkpoint:
  every: 30m
parameters:
  beta: 3 + sin(2*pi*t/4)
  gamma: 1
model:
  species:
    I:
      infected: true
      diffusion: 0.5
  parameters:
    beta: 3 + sin(2*pi*t/4)
    gamma: 1
  equations:
    I: beta*I*(1 - I) - gamma*I
  new_infections:
    I: beta*I*(1 - I)
  name: model
