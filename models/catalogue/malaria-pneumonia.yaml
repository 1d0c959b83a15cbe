name: malaria-pneumonia
extends: malaria-sis
description: Co-infection with pneumonia (p) and with both (mp). All values are assumed.
source: Oluyo & Adeniyi, system (1)
species:
  I_p: {initial: 1, infected: true, unit: humans, description: humans with pneumonia}
  I_mp: {infected: true, unit: humans, description: humans with both}
parameters:
  beta_p: {value: 0.004, unit: 1/human, range: [0, .inf], description: transmission of pneumonia per contact}
  c: {value: 0.8, unit: 1/day, range: [0, .inf], description: contacts}
  k: {value: 1.2, unit: 1, range: [0, .inf], description: infectiousness of I_mp with pneumonia relative to I_p}
  theta: {value: 1.1, unit: 1, range: [0, .inf], description: susceptibility of I_m to pneumonia relative to S_h}
  epsilon: {value: 1.1, unit: 1, range: [0, .inf], description: susceptibility of I_p to malaria relative to S_h}
  delta: {value: 1.2, unit: 1, range: [0, .inf], description: infectiousness of I_mp with malaria relative to I_m}
  tau: {value: 0.1, unit: 1/day, range: [0, .inf], description: recovery from pneumonia}
  phi: {value: 0.04, unit: 1/day, range: [0, .inf], description: recovery from both}
  sigma_p: {value: 0.002, unit: 1/day, range: [0, .inf], description: death from pneumonia}
  sigma_mp: {value: 0.001, unit: 1/day, range: [0, .inf], description: extra death from having both}
definitions:
  lambda_m: alpha*beta_m*I_v
  lambda_p: beta_p*c*(I_p + k*I_mp)
  lambda_v: alpha*beta_v*(I_m + delta*I_mp)
equations:
  S_h: Lambda_h - (lambda_m + lambda_p + mu_h)*S_h + pi*I_m + tau*I_p + phi*I_mp
  I_m: lambda_m*S_h - theta*lambda_p*I_m - (sigma_m + pi + mu_h)*I_m
  I_p: lambda_p*S_h - epsilon*lambda_m*I_p - (sigma_p + tau + mu_h)*I_p
  I_mp: epsilon*lambda_m*I_p + theta*lambda_p*I_m - (sigma_m + sigma_p + sigma_mp + phi + mu_h)*I_mp
  S_v: Lambda_v - lambda_v*S_v - mu_v*S_v
  I_v: lambda_v*S_v - mu_v*I_v
new_infections: {I_m: lambda_m*S_h, I_p: lambda_p*S_h, I_v: lambda_v*S_v}
