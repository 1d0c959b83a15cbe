# Alhassan & Achema: contours of R0 at two rates of recruitment from plants.
# The paper's axes are not known, so these are b and h.
#   epifront sweep plant-contours.yaml --set theta_m=0.1 --vary b=0:0.5:41 --vary h=0:2:41 -o plant-contours-0.1
#   epifront sweep plant-contours.yaml --set theta_m=0.7 --vary b=0:0.5:41 --vary h=0:2:41 -o plant-contours-0.7
model: plant-malaria
