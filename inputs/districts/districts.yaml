# Cases by district, from weather, people, borders and reports. All the files are synthetic, and all values assumed.
model:
  extends: ross-macdonald
  parameters: {arrivals: {value: 0, unit: 1/day, description: imported infections per person}}
  equations: {I_h: human_cases - r*I_h + arrivals*(1 - I_h)}
data:
  people: {raster: synthetic_people.tif, resample: density}
  rain: {raster: synthetic_weather.nc, variable: tp, interpolate: step}
  kelvin: {raster: synthetic_weather.nc, variable: t2m}
  districts: {vector: synthetic_districts.geojson}
  nets: {vector: synthetic_districts.geojson, field: nets}
  harbour: {vector: synthetic_districts.geojson, rows: {shapeName: Harbour}}
  imported: {series: synthetic_reports.csv, rows: {district: Harbour}, missing: -999, gaps: linear, interpolate: step}
parameters:
  m: 0.3 + 300*rain  # The rain is in metres a day.
  a: 0.3*(1 - 0.5*nets)*(kelvin - 285)/15
  arrivals: harbour*imported/30/75000  # A month has about 30 days, and Harbour about 75,000 people.
mesh: {raster: people, spacing: 2}
initial: {I_h: 0}
events:
  - {at: 2025-05-01, where: harbour > 0.5, set: {mu: 2*mu}}  # Spraying.
time: {date: 2024-01-01, end: 2026-01-01}
output:
  every: 7
  derived: {population: people, infected: I_h*people}
  cumulative: {cases: human_cases*people}
  regions: districts
