# Alhassan & Achema: S_m and P over time, by the rate at which plants are removed.
#   epifront sweep plant-removal.yaml --vary h=0.01:0.09:9 --run -o plant-removal-low
#   epifront sweep plant-removal.yaml --vary h=0.1:0.9:9 --run -o plant-removal-high
model: plant-malaria
time: {end: 100}
output: {every: 0.5}
