# Written by epifront: the case with its model, overrides and defaults. Running it repeats the run.
data:
  cover:
    raster: /data/cover.tif
    fill: 1
mesh:
  raster: cover
  spacing: 1.7
  mask: cover > 1.9
initial:
  base: model
boundary: no-flux
time:
  end: 2
  start: 0
solver:
  method: factored
  rtol: 0.001
  atol: auto
output:
  every: 1
  fields: []
checkpoint:
  every: 30m
parameters: {}
model:
  species:
    u:
      initial: 0
  equations:
    u: cover
  name: model
