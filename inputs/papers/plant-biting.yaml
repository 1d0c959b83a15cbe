# Alhassan & Achema: infectious humans over time, by the biting rate.
#   epifront sweep plant-biting.yaml --vary b=0.2:0.9:8 --run -o plant-biting
model: plant-malaria
time: {end: 1000}
output: {every: 5}
