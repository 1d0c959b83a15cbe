name: plant-malaria-reduced
description: The form used for the paper's wave analysis. Both populations sum to one, so plants do not act on transmission.
source: Alhassan & Achema 2024, system (2.4)
species:
  E_h: {infected: true, unit: share of humans, description: exposed humans}
  I_h: {initial: 0.01, infected: true, unit: share of humans, description: infectious humans}
  R_h: {unit: share of humans, description: recovered humans}
  P: {initial: 0.5, unit: share of capacity, description: invasive plant cover}
  E_m: {infected: true, diffusion: D, advection: [K, K_y], unit: share of mosquitoes, description: exposed mosquitoes}
  I_m: {infected: true, diffusion: D, advection: [K, K_y], unit: share of mosquitoes, description: infectious mosquitoes}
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
  g: {value: 1.84, unit: 1/day, range: [0, .inf], description: plant growth}
  h: {value: 0.05, unit: 1/day, range: [0, .inf], description: plant removal}
  D: {value: 0.125, unit: km^2/day, range: [0, .inf], description: mosquito diffusion (the length unit is assumed)}
  K: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along x}
  K_y: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along y}
definitions:
  human_cases: (1 - epsilon*gamma)*beta_hm*b*I_m*(1 - E_h - I_h - R_h)
  mosquito_cases: (1 - epsilon*gamma)*beta_mh*b*I_h*(1 - E_m - I_m)
equations:
  E_h: human_cases - (q_h + mu_h)*E_h
  I_h: q_h*E_h - (delta_h + mu_h + v_h)*I_h
  R_h: v_h*I_h - (mu_h + alpha_h)*R_h
  P: g*(1 - P)*P - h*P
  E_m: mosquito_cases - (q_m + mu_m)*E_m
  I_m: q_m*E_m - mu_m*I_m
new_infections: {E_h: human_cases, E_m: mosquito_cases}
