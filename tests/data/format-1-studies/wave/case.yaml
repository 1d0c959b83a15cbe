# Written by epifront: the case with its model, overrides and defaults. Running it repeats the run.
initial:
  base: model
time:
  start: 0
solver:
  method: factored
  rtol: 1e-08
  atol: auto
output:
  fields: []
checkpoint:
  every: 30m
parameters: {}
model:
  species:
    u:
      diffusion: 1
  equations:
    u: u*(1 - u)*(u - 0.25)
  name: model
