# When to hand out nets and when to spray, in an outbreak of half a year.
model: plant-malaria
time: {end: 180}
control:
  controls: {epsilon: [0, 0.9], xi_m: [0, 0.4]}
  minimise: I_h + 0.05*epsilon^2 + 2*xi_m^2
