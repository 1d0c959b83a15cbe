name: hygiene
description: Humans split into unhygienic (u) and hygienic (h) classes; SI mosquitoes.
source: Oluwafemi & Azuaba 2022, J. Multidiscip. Appl. Nat. Sci., system (2.3)-(2.10), Table 4
species:
  S_u: {initial: 55, unit: humans, description: susceptible unhygienic humans}
  S_h: {initial: 45, unit: humans, description: susceptible hygienic humans}
  I_u: {initial: 45, infected: true, unit: humans, description: infected unhygienic humans}
  I_h: {initial: 30, infected: true, unit: humans, description: infected hygienic humans}
  R: {initial: 50, unit: humans, description: recovered humans}
  S_v: {initial: 1000, diffusion: D, advection: [K, K_y], unit: mosquitoes, description: susceptible mosquitoes}
  I_v: {initial: 50, infected: true, diffusion: D, advection: [K, K_y], unit: mosquitoes, description: infected mosquitoes}
parameters:
  Lambda_H: {value: 100, unit: humans/day, range: [0, .inf], description: human recruitment}
  Lambda_v: {value: 1000, unit: mosquitoes/day, range: [0, .inf], description: mosquito recruitment}
  alpha: {value: 0.46, unit: 1, range: [0, 1], description: share of recruits who are hygienic}
  tau_1: {value: 0.25, unit: 1/day, range: [0, .inf], description: S_u become hygienic}
  tau_2: {value: 0.5, unit: 1/day, range: [0, .inf], description: I_u become hygienic}
  delta_u: {value: 0.13, unit: 1/day, range: [0, .inf], description: death of I_u from malaria}
  delta_h: {value: 0.06, unit: 1/day, range: [0, .inf], description: death of I_h from malaria}
  theta_u: {value: 0.05, unit: 1/day, range: [0, .inf], description: recovery of I_u}
  theta_h: {value: 0.15, unit: 1/day, range: [0, .inf], description: recovery of I_h}
  omega_u: {value: 0.3951, unit: 1/day, range: [0, .inf], description: loss of immunity into S_u (assumed to be half of the paper's omega)}
  omega_h: {value: 0.3951, unit: 1/day, range: [0, .inf], description: loss of immunity into S_h (assumed to be half of the paper's omega)}
  b_1: {value: 0.17, unit: 1/day, range: [0, .inf], description: bites on unhygienic humans}
  b_2: {value: 0.1, unit: 1/day, range: [0, .inf], description: bites on hygienic humans}
  b_3: {value: 0.12, unit: 1/day, range: [0, .inf], description: bites per mosquito}
  beta_vh: {value: 0.03, unit: 1, range: [0, 1], description: chance that a bite infects a human}
  beta_hv: {value: 0.09, unit: 1, range: [0, 1], description: chance that a bite infects a mosquito}
  zeta: {value: 0.08, unit: 1, range: [0, 1], description: protection given by hygiene}
  rho: {value: 0.5, unit: 1, range: [0, .inf], description: infectiousness of I_h relative to I_u}
  mu_H: {value: 4.0e-5, unit: 1/day, range: [0, .inf], description: natural human death}
  mu_v: {value: 5.69e-5, unit: 1/day, range: [0, .inf], description: mosquito death}
  D: {value: 0.125, unit: km^2/day, range: [0, .inf], description: mosquito diffusion (assumed)}
  K: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along x}
  K_y: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along y}
definitions:
  N_H: S_u + S_h + I_u + I_h + R
  lambda_u: b_1*beta_vh*I_v/N_H
  lambda_h: b_2*beta_vh*I_v/N_H
  lambda_v: b_3*beta_hv*(I_u + rho*I_h)/N_H
equations:
  S_u: (1 - alpha)*Lambda_H - (tau_1 + lambda_u + mu_H)*S_u + omega_u*R
  S_h: alpha*Lambda_H + omega_h*R + tau_1*S_u - ((1 - zeta)*lambda_h + mu_H)*S_h
  I_u: lambda_u*S_u - (tau_2 + delta_u + theta_u + mu_H)*I_u
  I_h: (1 - zeta)*lambda_h*S_h + tau_2*I_u - (delta_h + theta_h + mu_H)*I_h
  R: theta_u*I_u + theta_h*I_h - (omega_u + omega_h + mu_H)*R
  S_v: Lambda_v - lambda_v*S_v - mu_v*S_v
  I_v: lambda_v*S_v - mu_v*I_v
new_infections:
  I_u: lambda_u*S_u
  I_h: (1 - zeta)*lambda_h*S_h
  I_v: lambda_v*S_v
