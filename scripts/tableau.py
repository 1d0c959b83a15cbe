#!/usr/bin/python3
"""Derives the default method's tableau, and checks solver/methods/tableau.hpp and docs/methods.md's claims.

One step on u' = f(u), with any matrix W in place of the Jacobian, is

    (I - gamma h W) k_i = h f(u + sum alpha_ij k_j) + h W sum gamma_ij k_j,    u_new = u + sum b_i k_i

It exits with status 1 if a check fails.
"""

# SymPy declares no types.
# mypy: allow-untyped-calls

import re
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt
import sympy as sp

Complexes = npt.NDArray[np.complex128]

SOLVER = Path(__file__).resolve().parent.parent / "solver"
STAGES = 4
ONES = sp.ones(STAGES, 1)

# The conditions of order 3 and of stiff accuracy leave these free. A small gamma gives a small error, and 1/4
# is near the least, 0.224, for which such a method is L-stable.
GAMMA = sp.Rational(1, 4)
CHOSEN_ALPHAS = {(1, 0): sp.Rational(1, 2), (2, 0): sp.Rational(1, 3), (2, 1): 0, (3, 1): 0}
# The embedded method is fixed but for a factor, which sets how much error a tolerance allows.
SECOND_ERROR_WEIGHT = sp.Rational(2, 64)

# The most that h omega may be, for reactions that oscillate at the frequency omega.
STABLE_TURN = 0.65
ROUND_OFF = 1e-12


@dataclass
class Tableau:
    alpha: sp.Matrix
    gammas: sp.Matrix
    b: sp.Matrix
    b_minus_embedded: sp.Matrix


def order_residuals(alpha: sp.Matrix, gammas: sp.Matrix, b: sp.Matrix) -> list[sp.Expr]:
    """The conditions for W-order 3 (Hairer and Wanner, section IV.7), and that the last stage is at t + h."""
    times, slopes = alpha * ONES, gammas * ONES
    columns_and_sums = [
        (ONES, 1), (times, sp.Rational(1, 2)), (slopes, 0),
        (times.multiply_elementwise(times), sp.Rational(1, 3)), (alpha * times, sp.Rational(1, 6)),
        (alpha * slopes, 0), (gammas * times, 0), (gammas * slopes, 0),
    ]
    return [(b * column)[0] - total for column, total in columns_and_sums] + [times[-1] - 1]


def derive() -> Tableau:
    def below_diagonal(name: str) -> sp.Matrix:
        return sp.Matrix(STAGES, STAGES, lambda i, j: sp.Symbol(f"{name}{i}{j}") if j < i else 0)

    alpha = below_diagonal("alpha")
    for place, value in CHOSEN_ALPHAS.items():
        alpha[place] = value
    gammas = below_diagonal("gamma") + GAMMA * sp.eye(STAGES)
    b = (alpha + gammas)[-1, :]  # Stiffly accurate.
    (solution,) = sp.solve(order_residuals(alpha, gammas, b), dict=True)
    alpha, gammas, b = (matrix.subs(solution) for matrix in (alpha, gammas, b))
    # The embedded method has W-order 2.
    (difference,) = sp.Matrix.hstack(ONES, alpha * ONES, gammas * ONES).T.nullspace()
    return Tableau(alpha, gammas, b, (difference * SECOND_ERROR_WEIGHT / difference[1]).T)


def constant_in(file: str, name: str) -> list[sp.Expr]:
    """The numbers with which the source initialises a constant."""
    found = re.search(rf"\b{name}( = |\{{)(.*?);", (SOLVER / file).read_text(), re.DOTALL)
    if found is None:
        sys.exit(f"solver/{file} has no constant {name}")
    items = [item.strip() for item in re.split(r"[{},]", found[2])]
    return [GAMMA if item == "g" else sp.sympify(item, rational=True) for item in items if item]


def matches_header(method: Tableau) -> bool:
    derived = {
        "gamma": [GAMMA],
        "alpha": [method.alpha[i, j] for i in range(STAGES) for j in range(i)],
        "gammas": [method.gammas[i, j] for i in range(STAGES) for j in range(i + 1)],
        "b": method.b.tolist()[0],
        "b_minus_embedded": method.b_minus_embedded.tolist()[0],
    }
    return all(constant_in("methods/tableau.hpp", name) == values for name, values in derived.items())


def stability_function(method: Tableau, z: sp.Symbol) -> sp.Expr:
    stages = (sp.eye(STAGES) - z * (method.alpha + method.gammas)).LUsolve(ONES)
    function: sp.Expr = sp.cancel(1 + z * (method.b * stages)[0])
    return function


def factored_step(method: Tableau, *axes: Complexes) -> tuple[Complexes, Complexes, Complexes]:
    """For u' = (z_1 + z_2 + z_3) u/h, with a factor for each part and every combination of the values given:
    z_1, what a step makes of u = 1, and its estimate of the error."""
    parts = np.array([grid.ravel() for grid in np.meshgrid(*axes)])
    alpha, gammas, b, difference = (
        np.array(matrix, dtype=float)
        for matrix in (method.alpha, method.gammas, method.b, method.b_minus_embedded))
    matrix = np.prod(1 - float(GAMMA) * parts, axis=0)
    h_w = (1 - matrix) / float(GAMMA)
    k = np.zeros((STAGES, matrix.size), dtype=complex)
    for i in range(STAGES):
        k[i] = (parts.sum(axis=0) * (1 + alpha[i] @ k) + h_w * (gammas[i] @ k)) / matrix
    return parts[0], 1 + b[0] @ k, difference[0] @ k


def stability_checks(method: Tableau) -> dict[str, bool]:
    sizes = np.concatenate([[0], np.geomspace(0.05, 1e3, 80), [1e6]]).astype(complex)
    none = sizes[:1]
    tilted = -np.concatenate([sizes * np.exp(1j * np.pi / 6), sizes * np.exp(-1j * np.pi / 6)])

    def is_stable(*axes: Complexes) -> bool:
        return bool(np.all(abs(factored_step(method, *axes)[1]) <= 1 + ROUND_OFF))

    turn, growth, estimate = factored_step(method, 1j * sizes, -sizes, -sizes)
    unstable, fast = abs(growth) > 1 + ROUND_OFF, abs(growth) > 1.01
    (rough,) = constant_in("failures/instability_watch.cpp", "rough_share_of_change")
    (large,) = constant_in("failures/instability_watch.cpp", "unstable_share_of_size")
    print(f"With diffusion it is first unstable at h omega = {turn[unstable].imag.min():.2f}, "
          f"and grows by at most {abs(growth).max():.2f} a step")
    return {
        "stable for any reaction alone": is_stable(1j * sizes, none, none),
        "stable for decaying reactions with any diffusion": is_stable(-sizes, -sizes, -sizes),
        "stable for diffusion and drift within 30 degrees of it": is_stable(none, tilted, tilted),
        f"stable for oscillations up to h omega = {STABLE_TURN} with any diffusion":
            is_stable(1j * np.linspace(0, STABLE_TURN, 30).astype(complex), -sizes, -sizes),
        "an unstable mode shows in the estimate, against its change":
            bool(np.all(abs(estimate[unstable]) > float(rough) * abs(growth[unstable] - 1))),
        "one that gains 1% a step shows against its size":
            bool(np.all(abs(estimate[fast]) > float(large) * abs(growth[fast]))),
    }


def main() -> int:
    method = derive()
    for name, matrix in vars(method).items():
        print(f"{name} = {matrix.tolist()}")
    z = sp.Symbol("z")
    function = stability_function(method, z)
    error = sp.series(sp.exp(z) - function, z, 0, 5).removeO()
    print(f"exp(z) - R(z) = {error} + ...")
    checks = {
        "solver/methods/tableau.hpp holds these numbers": matches_header(method),
        "the error in z^4 is 1/256": error == z**4 / 256,
        "infinitely fast decay is damped wholly": sp.limit(function, z, -sp.oo) == 0,
        **stability_checks(method),
    }
    for claim, holds in checks.items():
        print(f"{'ok    ' if holds else 'FAILED'}  {claim}")
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
