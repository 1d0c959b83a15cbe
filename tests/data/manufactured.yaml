# The exact solution is U = 2 + exp(-t) cos(a x + phase) cos(b y + phase), with D and K that vary in x and y.
# `source` is U_t - div(D grad U - K U) + U^2. For 1-D, set Y and b to 0.
model:
  species:
    u: {initial: U, diffusion: D, advection: [K_x, K_y]}
  parameters: {a: 2*pi, b: 2*pi, phase: 0, wind: 0.4, Y: y}
  definitions:
    U: 2 + exp(-t)*cos(a*x + phase)*cos(b*Y + phase)
    U_x: -a*exp(-t)*sin(a*x + phase)*cos(b*Y + phase)
    U_y: -b*exp(-t)*cos(a*x + phase)*sin(b*Y + phase)
    D: 0.3 + 0.1*sin(a*x + 1)*cos(b*Y + 2)
    D_x: 0.1*a*cos(a*x + 1)*cos(b*Y + 2)
    D_y: -0.1*b*sin(a*x + 1)*sin(b*Y + 2)
    K_x: wind + 0.5*sin(a*x)
    K_y: -wind + 0.3*sin(b*Y)
    flux_x: K_x*U - D*U_x
    flux_y: K_y*U - D*U_y
    diffused: D_x*U_x + D_y*U_y - D*(a^2 + b^2)*(U - 2)
    carried: K_x*U_x + K_y*U_y + (0.5*a*cos(a*x) + 0.3*b*cos(b*Y))*U
    source: (2 - U) - diffused + carried + U^2
  equations:
    u: source - u^2
mesh: {x: [0, 1], y: [0, 1], cells: [16, 16]}
time: {end: 0.25}
solver: {rtol: 1.0e-7}
output: {every: 0.25}
