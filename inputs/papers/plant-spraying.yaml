# Alhassan & Achema: nets with spraying. xi_m = 0.4 brings R0 to 0.570.
#   epifront analyze plant-spraying.yaml
#   epifront sweep plant-spraying.yaml --vary xi_m=0:0.4:5 --run -o plant-spraying
model: plant-malaria
parameters: {xi_m: 0.4}
time: {end: 1000}
output: {every: 5}
