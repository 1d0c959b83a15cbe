name: antibody
description: SEIR humans and SEI mosquitoes; antibodies saturate both forces of infection.
source: Olaniyi & Obabiyi 2013, as restated in Musa & Goni 2018, system (1)-(7), Table 3
species:
  S_h: {initial: 100, unit: humans, description: susceptible humans}
  E_h: {initial: 20, infected: true, unit: humans, description: exposed humans}
  I_h: {initial: 10, infected: true, unit: humans, description: infectious humans}
  R_h: {unit: humans, description: recovered humans}
  S_m: {initial: 1000, diffusion: D, advection: [K, K_y], unit: mosquitoes, description: susceptible mosquitoes}
  E_m: {initial: 20, infected: true, diffusion: D, advection: [K, K_y], unit: mosquitoes, description: exposed mosquitoes}
  I_m: {initial: 30, infected: true, diffusion: D, advection: [K, K_y], unit: mosquitoes, description: infectious mosquitoes}
parameters:
  Lambda_h: {value: 0.000215, unit: humans/day, range: [0, .inf], description: human recruitment}
  Lambda_m: {value: 0.007, unit: mosquitoes/day, range: [0, .inf], description: mosquito recruitment}
  b: {value: 0.12, unit: 1/day, range: [0, .inf], description: bites}
  beta_h: {value: 0.1, unit: 1/mosquito, range: [0, .inf], description: transmission to humans per bite}
  beta_m: {value: 0.09, unit: 1/human, range: [0, .inf], description: transmission to mosquitoes per bite}
  mu_h: {value: 5.48e-5, unit: 1/day, range: [0, .inf], description: natural human death}
  mu_m: {value: 1/15, unit: 1/day, range: [0, .inf], description: natural mosquito death}
  delta_h: {value: 0.001, unit: 1/day, range: [0, .inf], description: human death from malaria}
  delta_m: {value: 0.01, unit: 1/day, range: [0, .inf], description: mosquito death from infection}
  alpha_h: {value: 1/17, unit: 1/day, range: [0, .inf], description: humans leave latency}
  alpha_m: {value: 1/18, unit: 1/day, range: [0, .inf], description: mosquitoes leave latency}
  r: {value: 0.05, unit: 1/day, range: [0, .inf], description: recovery}
  omega: {value: 1/730, unit: 1/day, range: [0, .inf], description: loss of immunity}
  nu_h: {value: 0, unit: 1/mosquito, range: [0, .inf], description: antibody response of humans}
  nu_m: {value: 0, unit: 1/human, range: [0, .inf], description: antibody response of mosquitoes}
  D: {value: 0.125, unit: km^2/day, range: [0, .inf], description: mosquito diffusion (assumed)}
  K: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along x}
  K_y: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along y}
definitions:
  human_cases: b*beta_h*S_h*I_m/(1 + nu_h*I_m)
  mosquito_cases: b*beta_m*S_m*I_h/(1 + nu_m*I_h)
equations:
  S_h: Lambda_h - human_cases - mu_h*S_h + omega*R_h
  E_h: human_cases - (alpha_h + mu_h)*E_h
  I_h: alpha_h*E_h - (r + mu_h + delta_h)*I_h
  R_h: r*I_h - (mu_h + omega)*R_h
  S_m: Lambda_m - mosquito_cases - mu_m*S_m
  E_m: mosquito_cases - (alpha_m + mu_m)*E_m
  I_m: alpha_m*E_m - (mu_m + delta_m)*I_m
new_infections: {E_h: human_cases, E_m: mosquito_cases}
