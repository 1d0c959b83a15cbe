# Malaria follows the plants in full cover, at the v_min of 0.07104 that it has there.
model:
  extends: plant-malaria
  species: {P: {initial: 0.5, diffusion: Dp}}
  parameters: {Dp: 0.05, g: 0.184, h: 0.005}
mesh: {x: [0, 450], cells: 4500}
initial: {base: disease-free, P: 0.97*(x<2), I_h: 0.1*(x < 2), S_h: 1 - I_h}
time: {end: 2000}
output: {fields: []}
front: {species: I_h, level: 0.01}
