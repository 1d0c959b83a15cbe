# Teaching protects the susceptible, and treatment cures the infectious. Each costs more for each person that it
# reaches, and more again for haste. The costs are assumed, and are counted in days of illness.
model: education
time: {end: 100}
control:
  controls: {e: [0, 0.5], r: [0.05, 0.3]}
  minimise: I_h + 2*e*S_h + 200*e^2 + 3*(r - 0.05)*I_h + 500*(r - 0.05)^2
  burden: I_h
