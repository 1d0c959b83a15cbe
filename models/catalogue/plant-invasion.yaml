name: plant-invasion
description: plant-malaria with plants that spread, and mosquitoes that are drawn to them and need them to breed.
source: plant-malaria. The added terms and the values marked as assumed are ours, and come from no study
extends: plant-malaria
species:
  P: {initial: 0.5, diffusion: D_p, unit: share of K_p, description: invasive plant cover}
  S_m: &mosquito {initial: 1, diffusion: D, advection: [K, K_y], taxis: {P: chi}, unit: share of N_m, description: susceptible mosquitoes}
  E_m: {<<: *mosquito, initial: 0, infected: true, description: exposed mosquitoes}
  I_m: {<<: *mosquito, initial: 0, infected: true, description: infectious mosquitoes}
parameters:
  g: {value: 0.05, unit: 1/day, range: [0, .inf], description: plant growth (assumed; plant-malaria has 1.84)}
  h: {value: 0.0025, unit: 1/day, range: [0, .inf], description: plant removal (assumed; plant-malaria has 0.05)}
  D_p: {value: 0.005, unit: km^2/day, range: [0, .inf], description: spread of the plants' seeds (assumed)}
  chi: {value: 0.1, unit: km^2/day, range: [-.inf, .inf], description: mosquitoes' taxis up the plant cover (assumed)}
  bare: {value: 0.02, unit: 1, range: [0, 1], description: share of mosquito births that needs no plants (assumed; plant-malaria has 1)}
equations:
  S_m: bare*mu_m + theta_m*c*P - k2*I_h*S_m - (mu_m + xi_m)*S_m
