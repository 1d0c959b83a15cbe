# Alhassan & Achema: infectious humans over time, by the transmission to mosquitoes.
#   epifront sweep plant-transmission.yaml --vary beta_mh=0.05,0.14,0.3,0.5,0.9 --run -o plant-transmission
model: plant-malaria
time: {end: 1000}
output: {every: 5}
