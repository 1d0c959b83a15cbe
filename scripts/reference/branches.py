"""Where a parameter brings R0 to 1, and the branch of endemic equilibria that starts there.

The direction is read from the branch itself, where epifront uses the centre-manifold coefficients.
"""

from dataclasses import dataclass
from typing import Optional

import numpy as np
from catalogue import Array, Model
from invasion import leading_mode, reproduction_number
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from states import NEWTON_STEPS, disease_free_state

SEARCHED = (1e-4, 1.0)  # The parameter's values. Each of those studied is a chance or a daily rate of bites.
THRESHOLD_TOLERANCE = 1e-18
FIRST_STEP = 1e-4  # The most that a healthy species differs from its disease-free value, relative to it.
BRANCH_TOLERANCE = 1e-8
LONGEST_BRANCH = 200  # In the logarithms of the species and the parameter.


@dataclass(frozen=True)
class Threshold:
    value: float
    is_forward: bool  # The branch starts on the side where R0 > 1.
    fold: Optional[float]  # The value at which the branch turns back.


@dataclass(frozen=True)
class Branch:
    """A point of it holds the logarithms of the species, and last that of the parameter."""

    model: Model
    parameter: str

    def values(self, value: float) -> Array:
        return self.model.values({self.parameter: value})

    def reproduction_number(self, value: float) -> float:
        values = self.values(value)
        return reproduction_number(self.model, disease_free_state(self.model, values), values)

    def linearised(self, point: Array) -> tuple[Array, Array]:
        """The rates and their slopes by the point. Each row is scaled, as species differ vastly in size."""
        state, values = np.exp(point[:-1]), self.values(np.exp(point[-1]))
        columns = [*range(len(state)), len(state) + self.model.parameters.index(self.parameter)]
        slopes = self.model.slopes(state, values)[:, columns] * np.exp(point)
        sizes = np.linalg.norm(slopes, axis=1)
        return self.model.rates(state, values) / sizes, slopes / sizes[:, np.newaxis]

    def nearest(self, point: Array) -> Array:
        """The point of the branch that Newton's method reaches by the shortest steps."""
        for _ in range(NEWTON_STEPS):
            rates, slopes = self.linearised(point)
            point = point - np.linalg.lstsq(slopes, rates, rcond=None)[0]
        return point

    def tangent(self, point: Array) -> Array:
        """Of length 1. The determinant keeps it pointing the same way all along the branch."""
        slopes = self.linearised(point)[1]
        null_vector = np.linalg.svd(slopes)[2][-1]
        return np.array(null_vector * np.sign(np.linalg.det(np.vstack([slopes, null_vector]))))

    def first_point(self, threshold: float) -> Array:
        """A short way from the disease-free state, along the Jacobian's null vector."""
        values = self.values(threshold)
        state = disease_free_state(self.model, values)
        way = leading_mode(self.model.jacobian(state, values)).right
        way = way * np.sign(way[self.model.infected].sum())
        step = FIRST_STEP / np.abs(way[state > 0] / state[state > 0]).max()
        return self.nearest(np.log(np.append(state + step * way, threshold)))

    def folds(self, start: Array) -> list[float]:
        """Follows the tangent toward more infection, until the parameter leaves the searched values."""
        outward = np.sign(self.tangent(start)[self.model.infected].sum())

        def turns(_length: float, point: Array) -> float:
            return float(self.tangent(point)[-1])

        def leaves(_length: float, point: Array) -> float:
            return float(np.prod(point[-1] - np.log(SEARCHED)))

        setattr(leaves, "terminal", True)
        path = solve_ivp(lambda _, point: outward * self.tangent(point), (0, LONGEST_BRANCH), start,
                         events=[turns, leaves], rtol=BRANCH_TOLERANCE, atol=BRANCH_TOLERANCE)
        if len(path.t_events[1]) == 0:
            raise ArithmeticError(f"the branch in {self.parameter} was not followed to its end")
        return [float(np.exp(self.nearest(point)[-1])) for point in path.y_events[0]]


def find_threshold(model: Model, parameter: str) -> Threshold:
    branch = Branch(model, parameter)
    value = brentq(lambda trial: branch.reproduction_number(trial) - 1, *SEARCHED, xtol=THRESHOLD_TOLERANCE)
    start = branch.first_point(value)
    folds = branch.folds(start)
    if len(folds) > 1:
        raise ArithmeticError(f"the branch in {parameter} has {len(folds)} folds, and the file holds one")
    return Threshold(value=float(value), is_forward=branch.reproduction_number(np.exp(start[-1])) > 1,
                     fold=folds[0] if folds else None)
