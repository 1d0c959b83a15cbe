name: sanitation-exponential
description: Sanitation level H in [0, 1] lowers transmission and raises mosquito death; mass action.
source: 'Oluyo & Adeniyi, "The mathematical analysis of malaria transmission: the effect of sanitation", system (3) with (20), values of Figure 3'
species:  # the paper gives no initial values; these are assumed
  S_h: {initial: 49, unit: humans, description: susceptible humans}
  E_m: {infected: true, unit: humans, description: humans exposed to malaria}
  I_m: {initial: 1, infected: true, unit: humans, description: humans infectious with malaria}
  S_v: {initial: 1, diffusion: D, advection: [K, K_y], unit: mosquitoes, description: susceptible mosquitoes}
  E_v: {infected: true, diffusion: D, advection: [K, K_y], unit: mosquitoes, description: exposed mosquitoes}
  I_v: {infected: true, diffusion: D, advection: [K, K_y], unit: mosquitoes, description: infectious mosquitoes}
parameters:
  H: {value: 0.001, unit: 1, range: [0, 1], description: sanitation level}
  gamma: {value: 1, unit: 1, range: [0, .inf], description: strength of sanitation's effect}
  beta_max: {value: 0.2, unit: 1/mosquito, range: [0, .inf], description: transmission to humans per bite at H = 0}
  beta_v: {value: 0.2, unit: 1/human, range: [0, .inf], description: transmission to mosquitoes per bite}
  alpha: {value: 0.8, unit: 1/day, range: [0, .inf], description: bites}
  Lambda_h: {value: 0.1, unit: humans/day, range: [0, .inf], description: human recruitment}
  Lambda_v: {value: 0.1, unit: mosquitoes/day, range: [0, .inf], description: mosquito recruitment}
  mu_h: {value: 0.002, unit: 1/day, range: [0, .inf], description: natural human death}
  mu_vn: {value: 0.1, unit: 1/day, range: [0, .inf], description: natural mosquito death}
  mu_max: {value: 0.05, unit: 1/day, range: [0, .inf], description: extra mosquito death at H = 1}
  sigma_m: {value: 0.001, unit: 1/day, range: [0, .inf], description: death from malaria}
  pi: {value: 0.05, unit: 1/day, range: [0, .inf], description: recovery from malaria}
  k_m: {value: 0.5, unit: 1/day, range: [0, .inf], description: humans leave latency}
  k_v: {value: 0.5, unit: 1/day, range: [0, .inf], description: mosquitoes leave latency}
  D: {value: 0.125, unit: km^2/day, range: [0, .inf], description: mosquito diffusion (assumed)}
  K: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along x}
  K_y: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along y}
definitions:
  beta: beta_max*exp(-gamma*H)
  mu_v: mu_vn + mu_max*H      # assumed: the paper uses mu_v(H) and never defines it
equations:
  S_h: Lambda_h - alpha*beta*I_v*S_h - mu_h*S_h + pi*I_m + pi*E_m
  E_m: alpha*beta*I_v*S_h - (k_m + pi + mu_h)*E_m
  I_m: k_m*E_m - (sigma_m + pi + mu_h)*I_m
  S_v: Lambda_v - alpha*beta_v*I_m*S_v - mu_v*S_v
  E_v: alpha*beta_v*I_m*S_v - (k_v + mu_v)*E_v
  I_v: k_v*E_v - mu_v*I_v
new_infections:
  E_m: alpha*beta*I_v*S_h
  E_v: alpha*beta_v*I_m*S_v
