# How much sanitation to keep up through a year, on a budget of 120 days at the full level.
model: sanitation-exponential
parameters: {gamma: 5}
time: {end: 365}
control:
  controls: {H: [0, 1]}
  minimise: E_m + I_m
  budget: {cost: H, at_most: 120}
