# Oluyo & Adeniyi: the three curves beta(H), with R0, and the level H that brings R0 to 1.
# At the paper's gamma = 1 only the linear curve gets there, so the other two are also shown at gamma = 12.
#   epifront sweep sanitation-curves.yaml --set model=sanitation-linear --vary H=0:1:41 --run -o sanitation-linear
#   epifront sweep sanitation-curves.yaml --vary H=0:1:41 --run -o sanitation-exponential
#   epifront sweep sanitation-curves.yaml --set model=sanitation-sigmoid --vary H=0:1:41 --run -o sanitation-sigmoid
#   epifront bifurcate sanitation-curves.yaml --set model=sanitation-linear --parameter H --from 0 --to 1 -o sanitation-level-linear
#   epifront bifurcate sanitation-curves.yaml --set gamma=12 --parameter H --from 0 --to 1 -o sanitation-level-exponential
#   epifront bifurcate sanitation-curves.yaml --set model=sanitation-sigmoid --set gamma=12 --parameter H --from 0 --to 1 -o sanitation-level-sigmoid
model: sanitation-exponential
time: {end: 1}
output: {derived: {transmission: beta}}
