name: education
extends: antibody
description: Education moves susceptible humans into a protected class.
source: Musa & Goni 2018, Science World Journal 13(4), system (8)-(15), Table 3
species:
  P_h: {initial: 5, unit: humans, description: protected humans}
parameters:
  e: {value: 0.25, unit: 1/day, range: [0, .inf], description: behavioural change}
equations:
  S_h: Lambda_h - human_cases - (mu_h + e)*S_h + omega*R_h
  P_h: e*S_h - mu_h*P_h
