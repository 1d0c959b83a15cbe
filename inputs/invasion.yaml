# Plants and malaria enter bare land together. Malaria cannot last without the plants, and so keeps to their pace.
# With --set D_p=0.05 the plants run ahead, and malaria spreads at its own.
model: plant-invasion
mesh: {x: [0, 420], cells: 8400}
initial: {base: disease-free, P: 0.95*(x < 5), I_h: 0.1*(x < 5), S_h: 1 - I_h}
time: {end: 4000}
front: {species: I_h, level: 0.01}
