# Oluyo & Adeniyi, Figure 2: S_h, E_v and I_v by sanitation level, where R0 < 1.
#   epifront sweep sanitation-figure-2.yaml --vary H=0.1:0.9:5 --run -o sanitation-figure-2
model: sanitation-exponential
parameters: {H: 0.5, mu_vn: 0.5, mu_max: 0.9, alpha: 0.1, k_m: 0.001, k_v: 0.1, pi: 0.5, beta_v: 0.019}
time: {end: 30}
output: {every: 0.2}
