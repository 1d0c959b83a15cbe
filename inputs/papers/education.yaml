# Musa & Goni: infectious humans with and without education, and with and without antibodies.
#   epifront sweep education.yaml --vary e=0.25,0.5,0.75 --run -o education
#   epifront sweep education.yaml --set nu_h=0.5 --set nu_m=0.5 --vary e=0.25,0.5,0.75 --run -o education-antibodies
#   epifront sweep education.yaml --set model=antibody --set nu_m=nu_h --vary nu_h=0,0.5 --run -o antibody
model: education
time: {end: 100}
output: {every: 0.5}
