name: plant-malaria
description: SEIR humans, SEI mosquitoes that fly and drift, and invasive plants that recruit mosquitoes.
source: Alhassan & Achema 2024, Ann. Commun. Math. 7(3) 205-240, system (2.3), Table 2
species:
  S_h: {initial: 0.99, unit: share of humans, description: susceptible humans}
  E_h: {infected: true, unit: share of humans, description: exposed humans}
  I_h: {initial: 0.01, infected: true, unit: share of humans, description: infectious humans}
  R_h: {unit: share of humans, description: recovered humans}
  P: {initial: 0.5, unit: share of K_p, description: invasive plant cover}
  S_m: {initial: 1, diffusion: D, advection: [K, K_y], unit: share of N_m, description: susceptible mosquitoes}
  E_m: {infected: true, diffusion: D, advection: [K, K_y], unit: share of N_m, description: exposed mosquitoes}
  I_m: {infected: true, diffusion: D, advection: [K, K_y], unit: share of N_m, description: infectious mosquitoes}
parameters:
  b: {value: 0.5, unit: 1/day, range: [0, .inf], description: bites per mosquito}
  beta_hm: {value: 0.24, unit: 1, range: [0, 1], description: chance that a bite infects a human}
  beta_mh: {value: 0.14, unit: 1, range: [0, 1], description: chance that a bite infects a mosquito}
  epsilon: {value: 0.5, unit: 1, range: [0, 1], description: bed-net availability}
  gamma: {value: 0.6, unit: 1, range: [0, 1], description: bed-net efficacy}
  mu_h: {value: 4.643e-5, unit: 1/day, range: [0, .inf], description: human birth and natural death}
  q_h: {value: 0.083, unit: 1/day, range: [0, .inf], description: humans leave latency}
  v_h: {value: 0.00265, unit: 1/day, range: [0, .inf], description: recovery}
  alpha_h: {value: 1.7e-5, unit: 1/day, range: [0, .inf], description: loss of immunity}
  delta_h: {value: 3.454e-4, unit: 1/day, range: [0, .inf], description: death from malaria}
  mu_m: {value: 0.1041, unit: 1/day, range: [0, .inf], description: mosquito birth and natural death}
  q_m: {value: 0.091, unit: 1/day, range: [0, .inf], description: mosquitoes leave latency}
  xi_m: {value: 0, unit: 1/day, range: [0, .inf], description: extra mosquito death from spraying (Table 2 has 0.4)}
  theta_m: {value: 0.343, unit: 1/day, range: [0, .inf], description: mosquitoes recruited from plants}
  g: {value: 1.84, unit: 1/day, range: [0, .inf], description: plant growth}
  h: {value: 0.05, unit: 1/day, range: [0, .inf], description: plant removal}
  K_p: {value: 40000, unit: plants, range: [0, .inf], description: plant carrying capacity}
  N_m: {value: 45157.52, unit: mosquitoes, range: [0, .inf], description: mosquito scale (Lambda_m/mu_m of Table 2)}
  m: {value: 1, unit: 1, range: [0, .inf], description: mosquitoes per human}
  D: {value: 0.125, unit: km^2/day, range: [0, .inf], description: mosquito diffusion (the length unit is assumed)}
  K: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along x}
  K_y: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along y}
definitions:
  k1: (1 - epsilon*gamma)*beta_hm*b*m
  k2: (1 - epsilon*gamma)*beta_mh*b
  c: K_p/N_m
equations:
  S_h: mu_h*(1 - S_h) + delta_h*I_h + alpha_h*R_h - k1*S_h*I_m
  E_h: k1*S_h*I_m - (q_h + mu_h)*E_h
  I_h: q_h*E_h - (delta_h + mu_h + v_h)*I_h
  R_h: v_h*I_h - (mu_h + alpha_h)*R_h
  P: g*(1 - P)*P - h*P
  S_m: mu_m + theta_m*c*P - k2*I_h*S_m - (mu_m + xi_m)*S_m
  E_m: k2*I_h*S_m - (q_m + mu_m + xi_m)*E_m
  I_m: q_m*E_m - (mu_m + xi_m)*I_m
new_infections:
  E_h: k1*S_h*I_m
  E_m: k2*I_h*S_m
