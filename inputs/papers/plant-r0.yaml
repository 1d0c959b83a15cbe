# Alhassan & Achema: R0 against the biting rate, and against the transmission to mosquitoes.
#   epifront sweep plant-r0.yaml --vary b=0:1:51 -o plant-r0-biting
#   epifront sweep plant-r0.yaml --vary beta_mh=0:1:51 -o plant-r0-transmission
model: plant-malaria
