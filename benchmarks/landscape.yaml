# inputs/outbreak.yaml with two rasters, a mask and a seasonal series. The village's rasters cover a smaller
# area, so the mesh is theirs and the diffusion and the wind are scaled to it.
model: plant-malaria
data:
  cover: {raster: ../inputs/village/synthetic_cover.asc, crs: "EPSG:32631", resample: bilinear}
  people: {raster: ../inputs/village/synthetic_people.asc, crs: "EPSG:32631", resample: bilinear}
  rain: {series: ../inputs/village/synthetic_rain.csv, repeat: 365}
parameters:
  theta_m: 0.343*cover*(0.5 + rain/100)
  m: 1/(1 + people/1000)
  D: 0.125/16
  K: 0.05/4
mesh: {raster: cover, x: [404, 420], y: [100, 116], cells: [256, 256]}
initial:
  base: disease-free
  I_h: 0.01*exp(-16*((x - 411)^2 + (y - 108)^2))
  S_h: 1 - I_h
boundary: open
time: {date: 2025-01-01, end: 365}
output: {every: 36.5}
front: {species: I_h, level: 0.01, origin: [411, 108]}
