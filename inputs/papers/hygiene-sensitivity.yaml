# Oluwafemi & Azuaba: the sensitivity table, whose indices are those of R0², and the backward bifurcation.
#   epifront analyze hygiene-sensitivity.yaml
#   epifront run hygiene-sensitivity.yaml -o hygiene-sensitivity
#   epifront bifurcate hygiene-sensitivity.yaml --parameter beta_vh --from 0 --to 0.005 -o hygiene-bifurcation
model: hygiene
time: {end: 365}
