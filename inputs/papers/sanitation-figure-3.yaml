# Oluyo & Adeniyi, Figure 3: S_h, E_v and I_v by sanitation level, where R0 > 1.
#   epifront sweep sanitation-figure-3.yaml --vary H=0.001,0.25,0.5,0.75,1 --run -o sanitation-figure-3
model: sanitation-exponential
time: {end: 100}
output: {every: 0.5}
