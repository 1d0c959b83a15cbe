# The whole domain is active: malaria is endemic everywhere, and the coefficients vary from cell to cell.
model: plant-malaria
parameters:
  b: 0.5*(1 + 0.3*sin(x/3)*cos(y/4))
  h: 0.5 + 0.4*sin(x/5 + y/7)
  D: 0.125*(1 + 0.5*cos(x/4)*cos(y/3))
  K: 0.05*sin(y/9)
  K_y: 0.03*cos(x/8)
mesh: {x: [0, 64], y: [0, 64], cells: [256, 256]}
initial: {I_h: 0.05*(1 + 0.9*sin(x)*sin(y)), S_h: 1 - I_h}
boundary: open
time: {end: 365}
output: {every: 36.5}
