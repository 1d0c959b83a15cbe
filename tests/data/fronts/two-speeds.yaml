# v feeds u, and both move at v's own speed of 2. The least of their common sigma/lambda is 2.21359.
model:
  species: {u: {infected: true, diffusion: d}, v: {infected: true, diffusion: 1}}
  parameters: {d: 3, alpha: 0.2, beta: 1}
  equations: {u: alpha*u*(1-u) + beta*v*(1-u), v: v*(1-v)}
mesh: {x: [0, 600], cells: 4000}
initial: {u: 1*(x<5), v: 1*(x<5)}
time: {end: 200}
output: {fields: []}
front: {species: u, level: 0.1}
