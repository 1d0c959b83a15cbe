# Alhassan & Achema: mosquitoes enter from the edge of the village, at x = 1.
# The printed conditions on E_m and I_m contradict each other; these are zero gradient at 0 and 0 at 1.
#   epifront run plant-village.yaml -o plant-village
model: plant-malaria
mesh: {x: [0, 1], cells: 100}
boundary:
  left: open
  right: {S_m: {value: 1}, E_m: {value: 0}, I_m: {value: 0}}
time: {end: 200}
output: {every: 2}
