# Alhassan & Achema: I_h over years, and S_m and P over weeks, by the plants' growth rate.
#   epifront sweep plant-growth.yaml --vary g=0.1:0.9:9 --run -o plant-growth
#   epifront sweep plant-growth.yaml --vary g=0.1:0.9:9 --run --set time.end=100 --set output.every=0.5 -o plant-growth-early
model: plant-malaria
time: {end: 1000}
output: {every: 5}
