name: sanitation-linear
extends: sanitation-exponential
description: Sanitation lowers transmission along a straight line, down to zero.
source: Oluyo & Adeniyi, system (3) with (19), held at zero where (19) turns negative
definitions:
  beta: max(0, beta_max - gamma*H)
