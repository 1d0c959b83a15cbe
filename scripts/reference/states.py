"""A model without movement: its state at a time, and the equilibria at which it settles."""

from typing import Optional

import numpy as np
from catalogue import Array, Model
from scipy.integrate import solve_ivp

METHOD = "Radau"
RTOL = 1e-11
ATOL = 1e-22  # Far below any value at day 100, so that RTOL alone decides.

# Settling only has to bring a state within reach of Newton's method.
SETTLING_DAYS = 1e8  # The catalogue's slowest rates are of the order of 1e-5 a day.
SETTLING_RTOL = 1e-6
SETTLING_ATOL = 1e-14
SETTLED = 1e-4  # The most that Newton's method may then move a species, relative to its value.
NEWTON_STEPS = 6
ABSENT = 1e-25  # A species that Newton's method leaves below this is 0.


def state_at(model: Model, values: Array, day: float) -> Array:
    start = model.initial(np.zeros(len(model.species)), values)
    solution = solve_ivp(lambda _, state: model.rates(state, values), (0, day), start, method=METHOD,
                         jac=lambda _, state: model.jacobian(state, values), rtol=RTOL, atol=ATOL)
    if not solution.success:
        raise ArithmeticError(f"the run to day {day} failed: {solution.message}")
    return np.array(solution.y[:, -1])


def settle(model: Model, values: Array, free: list[int]) -> Array:
    """The equilibrium that the free species reach from their initial values, with the others held at 0."""
    embedding = np.eye(len(model.species))[:, free]

    def rates(_day: float, part: Array) -> Array:
        return model.rates(embedding @ part, values)[free]

    def jacobian(_day: float, part: Array) -> Array:
        return model.jacobian(embedding @ part, values)[np.ix_(free, free)]

    start = model.initial(np.zeros(len(model.species)), values)[free]
    solution = solve_ivp(rates, (0, SETTLING_DAYS), start, method="BDF", jac=jacobian, rtol=SETTLING_RTOL,
                         atol=SETTLING_ATOL)
    part = reached = solution.y[:, -1]
    for _ in range(NEWTON_STEPS):
        part = part - np.linalg.solve(jacobian(0, part), rates(0, part))
    if not (solution.success and np.allclose(reached, part, rtol=SETTLED, atol=SETTLING_ATOL / SETTLED)):
        raise ArithmeticError(f"the model has not settled after {SETTLING_DAYS:g} days")
    return np.array(embedding @ np.where(np.abs(part) < ABSENT, 0.0, part))


def disease_free_state(model: Model, values: Array) -> Array:
    """This does not serve a closed population, whose equilibria are not isolated. No case has one."""
    return settle(model, values, model.healthy)


def endemic_state(model: Model, values: Array) -> Optional[Array]:
    """Where the whole model settles, or None if the infection dies out."""
    state = settle(model, values, list(range(len(model.species))))
    return state if state[model.infected].any() else None


def growth_rate(jacobian: Array) -> float:
    """The largest real part of the eigenvalues. Below 0, small disturbances die out."""
    return float(np.linalg.eigvals(jacobian).real.max())
