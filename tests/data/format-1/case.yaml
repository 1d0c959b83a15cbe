# results/ holds this case as epifront 0.1 left it at a stop near t = 20. Every later version must resume it.
model: ross-macdonald
parameters: {K: 0.05, m: 2 + sin(t/9)}
mesh: {x: [0, 12], y: [0, 5], cells: [12, 5], mask: (x - 6)^2 + (y - 1)^2 > 1}
initial: {I_h: 0.1*(x < 2)}
events:
  - {at: 5, every: 20, where: x > 4, set: {m: 0.8*m, I_m: I_m/2}}
time: {end: 60}
solver: {dt: 0.125}
front: {species: I_h, level: 0.01}
output:
  every: 10
  cumulative: {cases: human_cases}
  probes: {village: [3, 3]}
