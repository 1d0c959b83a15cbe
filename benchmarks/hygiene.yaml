# A second model, with divisions in its equations and species from 1 to 1e7.
model: hygiene
parameters: {K: 0.01}
mesh: {x: [0, 640], y: [0, 640], cells: [256, 256]}
initial:
  base: disease-free
  I_v: 1e5*exp(-((x - 280)^2 + (y - 320)^2)/400)
boundary: open
time: {end: 3650}
output: {every: 365}
