"""A small infection at the disease-free state: R0, its sensitivity, and the speeds of fronts.

Derivatives are exact, where epifront takes differences, so the two do not share an error.
"""

from dataclasses import dataclass

import numpy as np
from catalogue import Array, Model
from scipy.linalg import eig
from scipy.optimize import brentq, minimize_scalar

DECAY_RATES = (1e-6, 1e3)  # Per km. That of the slowest front lies between them.
ROOT_TOLERANCE = 1e-15
WIDEST_ANGLE = 1.5  # Radians between a ray and a front's normal. At a right angle the quotient is infinite.
ANGLE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Mode:
    """The eigenvalue with the largest real part, of a matrix for which that one is real and simple."""

    value: float
    left: Array
    right: Array

    def change(self, matrix_change: Array) -> float:
        """The eigenvalue's derivative, given that of the matrix."""
        return float(self.left @ matrix_change @ self.right / (self.left @ self.right))


def leading_mode(matrix: Array) -> Mode:
    values, left, right = eig(matrix, left=True)
    index = np.argmax(values.real)
    return Mode(float(values[index].real), left[:, index].real, right[:, index].real)


def next_generation(model: Model, state: Array, values: Array) -> tuple[Array, Array]:
    """F V^-1, and V^-1."""
    gains, losses = model.gains_and_losses(state, values).reshape(2, len(model.infected), -1)
    inverse = np.linalg.inv(losses)
    return gains @ inverse, inverse


def reproduction_number(model: Model, state: Array, values: Array) -> float:
    """F V^-1 has no negative entry, so its spectral radius is its leading eigenvalue."""
    return leading_mode(next_generation(model, state, values)[0]).value


def disease_free_shifts(model: Model, state: Array, values: Array) -> Array:
    """du/dp = -J^-1 df/dp on the healthy species, with a column for each parameter."""
    slopes = model.slopes(state, values)[model.healthy]
    shifts = np.zeros((len(state), len(values)))
    shifts[model.healthy] = -np.linalg.solve(slopes[:, model.healthy], slopes[:, len(state):])
    return shifts


def sensitivity_indices(model: Model, state: Array, values: Array) -> Array:
    """(dR0/dp)(p/R0) for each parameter p, from d(F V^-1) = (dF - F V^-1 dV) V^-1."""
    matrix, inverse = next_generation(model, state, values)
    mode = leading_mode(matrix)
    chain = np.vstack([disease_free_shifts(model, state, values), np.eye(len(values))])
    changes = (model.slopes_of_gains_and_losses(state, values) @ chain).T.reshape(-1, 2, *matrix.shape)
    slopes = np.array([mode.change((gains - matrix @ losses) @ inverse) for gains, losses in changes])
    return slopes * values / mode.value


@dataclass(frozen=True)
class Front:
    speed: float  # km a day.
    decay_rate: float  # Per km.


def slowest_front(model: Model, state: Array, values: Array, angle: float) -> Front:
    """The least sigma(lambda)/lambda, for a front whose normal n is at this angle to the x axis.

    sigma is the leading eigenvalue of J + diag(D lambda^2 + (K.n) lambda). It is convex, so where the
    infection grows, lambda sigma' - sigma has one root. A root can be found to twice the digits of a minimum.
    """
    jacobian = model.infected_jacobian(state, values)
    diffusion, along_x, along_y = model.movement(state, values).T
    drift = along_x * np.cos(angle) + along_y * np.sin(angle)

    def mode_at(decay: float) -> Mode:
        return leading_mode(jacobian + np.diag(diffusion * decay**2 + drift * decay))

    def stationarity(decay: float) -> float:
        mode = mode_at(decay)
        return decay * mode.change(np.diag(2 * diffusion * decay + drift)) - mode.value

    decay_rate = float(brentq(stationarity, *DECAY_RATES, xtol=ROOT_TOLERANCE))
    return Front(mode_at(decay_rate).value / decay_rate, decay_rate)


def ray_speed(model: Model, state: Array, values: Array, angle: float) -> float:
    """The speed of an outbreak from a point along the ray e at this angle: the least v_min(n)/(n.e)."""

    def quotient(turn: float) -> float:
        return slowest_front(model, state, values, angle + turn).speed / float(np.cos(turn))

    least = minimize_scalar(quotient, bounds=(-WIDEST_ANGLE, WIDEST_ANGLE), method="bounded",
                            options={"xatol": ANGLE_TOLERANCE})
    return float(least.fun)
