# Each cell gains its own cover a day, so u at day 4 is twice that at day 2.
model: {species: {u: {initial: 0}}, equations: {u: cover}}
data: {cover: {raster: cover.tif, fill: 1}}
mesh: {raster: cover, spacing: 1.7, mask: cover > 1.9}
time: {end: 2}
output: {every: 1, fields: []}
