name: hygiene-endemic
extends: hygiene
description: As printed. Both susceptible classes gain omega*R while R loses it once, so each recovery adds a person.
source: Oluwafemi, Azuaba & Lasisi, "Mathematical analysis of the endemic equilibrium of malaria-hygiene model", system (3)-(10), Table 3
parameters:
  omega: {value: 0.7902, unit: 1/day, range: [0, .inf], description: loss of immunity}
definitions: {omega_u: omega, omega_h: omega}
equations:
  R: theta_u*I_u + theta_h*I_h - (omega + mu_H)*R
