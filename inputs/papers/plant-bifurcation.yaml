# Alhassan & Achema: the bifurcation at R0 = 1, which comes out forward.
#   epifront bifurcate plant-bifurcation.yaml --parameter b --from 0 --to 0.5 -o plant-bifurcation
model: plant-malaria
