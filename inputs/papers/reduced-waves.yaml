# Alhassan & Achema: the seven roots of the travelling-wave polynomial, the front's profiles, and wind.
#   epifront analyze reduced-waves.yaml --wave-speed 0.1 --wave-speed 0.3 --wave-speed 0.6 --wave-speed 0.9
#   epifront run reduced-waves.yaml -o reduced-profiles
#   epifront wave reduced-waves.yaml -o reduced-wave
#   epifront wave reduced-waves.yaml --speed 0.1 -o reduced-faster-wave
#   epifront sweep reduced-waves.yaml --vary K=-0.05:0.075:6 --run -o reduced-wind
model: plant-malaria-reduced
mesh: {x: [0, 260], cells: 2600}
initial: {base: disease-free, I_h: 0.1*(x < 2)}
time: {end: 4000}
output: {every: 100}
front: {species: I_h, level: 0.005}
