# Oluwafemi & Azuaba, and with Lasisi: the classes over time, by the share of hygienic recruits.
#   epifront sweep hygiene-classes.yaml --vary alpha=0.1:0.9:5 --run -o hygiene-classes
#   epifront sweep hygiene-classes.yaml --set model=hygiene-endemic --vary alpha=0.1:0.9:5 --run -o hygiene-endemic-classes
model: hygiene
time: {end: 50}
output: {every: 0.25}
