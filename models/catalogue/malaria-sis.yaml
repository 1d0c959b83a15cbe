name: malaria-sis
description: SIS humans and SI mosquitoes with mass action. All values are assumed.
source: Oluyo & Adeniyi, system (2)
species:
  S_h: {initial: 49, unit: humans, description: susceptible humans}
  I_m: {initial: 1, infected: true, unit: humans, description: humans with malaria}
  S_v: {initial: 1, diffusion: D, advection: [K, K_y], unit: mosquitoes, description: susceptible mosquitoes}
  I_v: {infected: true, diffusion: D, advection: [K, K_y], unit: mosquitoes, description: infected mosquitoes}
parameters:
  Lambda_h: {value: 0.1, unit: humans/day, range: [0, .inf], description: human recruitment}
  Lambda_v: {value: 0.1, unit: mosquitoes/day, range: [0, .inf], description: mosquito recruitment}
  mu_h: {value: 0.002, unit: 1/day, range: [0, .inf], description: natural human death}
  mu_v: {value: 0.1, unit: 1/day, range: [0, .inf], description: mosquito death}
  alpha: {value: 0.3, unit: 1/day, range: [0, .inf], description: bites}
  beta_m: {value: 0.2, unit: 1/mosquito, range: [0, .inf], description: transmission to humans per bite}
  beta_v: {value: 0.02, unit: 1/human, range: [0, .inf], description: transmission to mosquitoes per bite}
  sigma_m: {value: 0.001, unit: 1/day, range: [0, .inf], description: death from malaria}
  pi: {value: 0.05, unit: 1/day, range: [0, .inf], description: recovery from malaria}
  D: {value: 0.125, unit: km^2/day, range: [0, .inf], description: mosquito diffusion (assumed)}
  K: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along x}
  K_y: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along y}
equations:
  S_h: Lambda_h - alpha*beta_m*I_v*S_h - mu_h*S_h + pi*I_m
  I_m: alpha*beta_m*I_v*S_h - (sigma_m + pi + mu_h)*I_m
  S_v: Lambda_v - alpha*beta_v*I_m*S_v - mu_v*S_v
  I_v: alpha*beta_v*I_m*S_v - mu_v*I_v
new_infections: {I_m: alpha*beta_m*I_v*S_h, I_v: alpha*beta_v*I_m*S_v}
