name: ross-macdonald
description: The classical model of malaria, with R0^2 = m a^2 b c/(r mu). All values are assumed.
source: Ross 1911; Macdonald 1957
species:
  I_h: {initial: 0.01, infected: true, unit: share of humans, description: infectious humans}
  I_m: {infected: true, diffusion: D, advection: [K, K_y], unit: share of mosquitoes, description: infectious mosquitoes}
parameters:
  a: {value: 0.3, unit: 1/day, range: [0, .inf], description: bites on humans per mosquito}
  b: {value: 0.1, unit: 1, range: [0, 1], description: chance that a bite infects a human}
  c: {value: 0.3, unit: 1, range: [0, 1], description: chance that a bite infects a mosquito}
  m: {value: 2, unit: 1, range: [0, .inf], description: mosquitoes per human}
  r: {value: 0.01, unit: 1/day, range: [0, .inf], description: recovery}
  mu: {value: 0.1, unit: 1/day, range: [0, .inf], description: mosquito death}
  D: {value: 0.125, unit: km^2/day, range: [0, .inf], description: mosquito diffusion}
  K: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along x}
  K_y: {value: 0, unit: km/day, range: [-.inf, .inf], description: mosquito drift along y}
definitions:
  human_cases: m*a*b*I_m*(1 - I_h)
  mosquito_cases: a*c*I_h*(1 - I_m)
equations:
  I_h: human_cases - r*I_h
  I_m: mosquito_cases - mu*I_m
new_infections: {I_h: human_cases, I_m: mosquito_cases}
