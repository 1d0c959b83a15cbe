name: sanitation-sigmoid
extends: sanitation-exponential
description: Sanitation lowers transmission along an S-shaped curve.
source: Oluyo & Adeniyi, system (3) with (21)
parameters:
  H_0: {value: 0.5, unit: 1, range: [0, 1], description: sanitation level that halves transmission (assumed)}
definitions:
  beta: beta_max/(1 + exp(gamma*(H - H_0)))
