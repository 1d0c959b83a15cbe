name: fisher-kpp
description: One species with logistic growth. Its front moves at 2 sqrt(D r) + K.
source: Fisher 1937; Kolmogorov, Petrovsky & Piskunov 1937
species:
  u: {initial: 0.01, infected: true, diffusion: D, advection: [K, K_y], unit: share of capacity, description: the invader}
parameters:
  r: {value: 1, unit: 1/day, range: [0, .inf], description: growth at low density}
  D: {value: 1, unit: km^2/day, range: [0, .inf], description: diffusion}
  K: {value: 0, unit: km/day, range: [-.inf, .inf], description: drift along x}
  K_y: {value: 0, unit: km/day, range: [-.inf, .inf], description: drift along y}
equations:
  u: r*u*(1 - u)
