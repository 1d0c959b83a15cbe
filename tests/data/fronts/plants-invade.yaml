# A Fisher front of plants on bare land, at 2 sqrt(0.001*1.79) = 0.084617.
model:
  extends: plant-malaria
  species: {P: {initial: 0.5, diffusion: Dp}}
  parameters: {Dp: 0.001}
mesh: {x: [0, 60], cells: 6000}
initial: {base: disease-free, P: 0.97*(x<2)}
time: {end: 500}
output: {fields: []}
front: {species: P, level: 0.1}
