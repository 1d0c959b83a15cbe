# Malaria approaches a village from the west. The landscape and the rainfall are synthetic.
# Each campaign is switched on by its parameter, as in --set nets=1.
model:
  extends: plant-malaria
  parameters:
    clearing: {value: 0, range: [0, 1], description: clear the invasive plants around the village}
    nets: {value: 0, range: [0, 1], description: hand out nets around the village}
    spraying: {value: 0, range: [0, 1], description: spray around the village in each rainy season}
  definitions:
    near_village: (x - 417)^2 + (y - 108)^2 < 5^2

data:
  cover: {raster: synthetic_cover.asc, crs: "EPSG:32631"}    # the lake is nodata
  people: {raster: synthetic_people.asc, crs: "EPSG:32631"}  # per km^2
  rain: {series: synthetic_rain.csv, column: rain_mm, repeat: 365}
  reported: {series: synthetic_cases.csv}                    # for the fit alone
mesh: {raster: cover}
boundary: open

parameters:
  theta_m: 0.343*cover*(0.5 + rain/100)  # mosquitoes breed among the plants, most of all in the rains
  K: 0.02
initial:
  base: disease-free
  I_h: 0.02*exp(-((x - 403)^2 + (y - 108)^2))
  S_h: 1 - I_h

time: {date: 2025-01-01, end: 2026-07-01}
events:
  - {at: 2025-03-01, where: clearing and near_village, set: {P: 0.05*P, h: 2.5}}
  - {at: 2025-03-01, where: nets and near_village, set: {epsilon: 0.9}}
  - {at: 2025-04-01, every: 365, where: spraying and near_village, set: {xi_m: 0.1}}
  - {at: 2025-10-01, every: 365, set: {xi_m: 0}}

front: {species: I_h, level: 0.01, origin: [403, 108]}
output:
  every: 7
  derived: {incidence: people*k1*S_h*I_m}  # new cases per km^2 and day
  cumulative: {cases: people*k1*S_h*I_m}
  probes: {village: [417, 108]}
  r0_time: 2025-06-15

fit:  # make_observations.py made the data, with b = 0.55, D = 0.16 and K = 0.01
  parameters: {b: [0.1, 2], D: [0.01, 1], K: [-0.1, 0.1]}
  observations:
    - {data: reported, model: incidence, over: interval, errors: negative-binomial}
    - {arrivals: synthetic_arrivals.csv}

control:  # where to clear plants; the budget would keep up the highest rate on 39 km^2
  controls: {h: {range: [0.05, 2], varies: space}}
  minimise: incidence
  budget: {cost: h - 0.05, at_most: 42000}
