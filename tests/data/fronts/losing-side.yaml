# Two competitors. u displaces v in a pushed front at 1.009.
model:
  species: {u: {infected: true, diffusion: 1}, v: {initial: 1, diffusion: d}}
  parameters: {a1: 0.9, a2: 5, r: 1, d: 1}
  equations: {u: u*(1-u-a1*v), v: r*v*(1-v-a2*u)}
mesh: {x: [0, 400], cells: 4000}
initial: {u: 1*(x<10), v: 1-u}
time: {end: 300}
output: {fields: []}
front: {}
