# Influenza in a boarding school of 763 boys in 1978. The counts are from the British Medical Journal 1978, 1:587.
model:
  species:
    S: {initial: 762}
    I: {initial: 1, infected: true}
  parameters: {beta: 1, gamma: 0.5}
  equations:
    S: -beta*S*I/763
    I: beta*S*I/763 - gamma*I
  new_infections: {I: beta*S*I/763}
data:
  in_bed: {series: in_bed.csv}
time: {end: 20}
fit:
  parameters: {beta: [0.1, 10], gamma: [0.05, 5]}
  observations:
    - {data: in_bed, model: I}
