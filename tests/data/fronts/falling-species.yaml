# Kendall's wave, at a speed of 2, in which S falls as I rises.
model:
  species: {S: {initial: 1}, I: {infected: true, diffusion: 1}, R: {}}
  parameters: {beta: 2, gam: 1}
  equations: {S: -beta*S*I, I: beta*S*I - gam*I, R: gam*I}
  new_infections: {I: beta*S*I}
mesh: {x: [0, 300], cells: 3000}
initial: {I: 0.1*(x<2)}
time: {end: 120}
output: {fields: []}
front: {}
