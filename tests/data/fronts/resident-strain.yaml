# Strain 2 invades where strain 1 is endemic, at sqrt(2).
model:
  species: {I1: {infected: true, diffusion: 1}, I2: {infected: true, diffusion: 1}}
  parameters: {b1: 2, b2: 3}
  equations: {I1: b1*I1*(1-I1-I2) - I1, I2: b2*I2*(1-I1-I2) - I2}
  new_infections: {I1: b1*I1*(1-I1-I2), I2: b2*I2*(1-I1-I2)}
mesh: {x: [0, 400], cells: 4000}
initial: {I1: 0.5, I2: 0.1*(x<2)}
time: {end: 130}
output: {fields: []}
front: {species: I2}
