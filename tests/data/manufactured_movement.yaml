# U and V solve these equations, with any of the terms that a, k, chi and n switch on. With Y = 0 it is 1-D.
model:
  species:
    u:
      initial: U
      diffusion: d*(1 + a*u*v)
      advection: [k*u, -k*v*Y]
      taxis: {v: chi*u}
    v: {initial: V, diffusion: d}
  parameters: {d: 0.05, a: 0, k: 0, chi: 0, n: 0, trap: 0.2, Y: 1}
  definitions:
    w: 2*pi
    p: w*x + 0.7
    q: Y*(w*y + 0.4)
    A: 0.5*cos(2*t)
    B: 0.3*exp(-t)
    U: 2 + A*cos(p)*cos(q)
    U_x: -w*A*sin(p)*cos(q)
    U_y: -w*A*cos(p)*sin(q)
    V: 1 + B*sin(p + q)
    V_x: w*B*cos(p + q)
    V_y: Y*V_x
    curvature: -(1 + Y)*w^2
    D: d*(1 + a*U*V)
    crossed: U_x*V_x + U_y*V_y
    spreading: D*curvature*(U - 2) + d*a*(V*(U_x^2 + U_y^2) + U*crossed)
    drifting: k*(2*U*U_x - Y*(V*U_y + U*V_y))
    climbing: chi*(2*U*crossed + U^2*curvature*(V - 1))
    mean_square: 4 + A^2/(2 + 2*Y)
    flux_x: -D*U_x + k*U^2 + chi*U^2*V_x
    flux_y: -D*U_y - k*U*V + chi*U^2*V_y
    robin: trap*(U^2*V - u^2*v)
  equations:
    u: -sin(2*t)*cos(p)*cos(q) - spreading + drifting + climbing + U*V - u*v + n*(U*mean_square - u*mean(u^2))
    v: -(1 + d*curvature)*(V - 1) + u - U
mesh: {x: [0, 1], y: [0, 1], cells: [32, 24]}
boundary: periodic
time: {end: 0.25}
solver: {rtol: 1e-7}
output:
  every: 1
  derived: {error: u - U}
