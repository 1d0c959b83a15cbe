"""script_peer.py CELLS FILE: the outbreak by NumPy and SciPy's explicit Runge-Kutta method.

SciPy's implicit methods factor a sparse matrix of half a million rows here, and take far longer.
"""

import sys
import time

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Array = NDArray[np.float64]
CELLS = int(sys.argv[1])
SPACING = 64 / CELLS
DIFFUSION, WIND = 0.125 / SPACING**2, 0.05 / (2 * SPACING)
PLANTS = 1 - 0.05 / 1.84
RECRUITMENT = 0.343 * 40000 / 45157.52


def rates(_time: float, flat: Array) -> Array:
    state = flat.reshape(8, CELLS, CELLS)
    s_h, e_h, i_h, r_h, plants, s_m, e_m, i_m = state
    human_cases, mosquito_cases = 0.084 * s_h * i_m, 0.049 * i_h * s_m
    change = np.empty_like(state)
    change[0] = 4.643e-5 * (1 - s_h) + 3.454e-4 * i_h + 1.7e-5 * r_h - human_cases
    change[1] = human_cases - (0.083 + 4.643e-5) * e_h
    change[2] = 0.083 * e_h - (3.454e-4 + 4.643e-5 + 0.00265) * i_h
    change[3] = 0.00265 * i_h - (4.643e-5 + 1.7e-5) * r_h
    change[4] = (1.84 * (1 - plants) - 0.05) * plants
    change[5] = 0.1041 * (1 - s_m) + RECRUITMENT * plants - mosquito_cases
    change[6] = mosquito_cases - (0.091 + 0.1041) * e_m
    change[7] = 0.091 * e_m - 0.1041 * i_m
    for moving, total in zip(state[5:], change[5:]):
        along_x, along_y = moving[:, 1:] - moving[:, :-1], DIFFUSION * (moving[1:] - moving[:-1])
        total[:, :-1] += (DIFFUSION - WIND) * along_x
        total[:, 1:] -= (DIFFUSION + WIND) * along_x
        total[:-1] += along_y
        total[1:] -= along_y
    return change.ravel()


def main() -> None:
    centres = (np.arange(CELLS) + 0.5) * SPACING
    start = np.zeros((8, CELLS, CELLS))
    start[2] = 0.01 * np.exp(-((centres - 28) ** 2) - (centres[:, None] - 32) ** 2)
    start[0], start[4], start[5] = 1 - start[2], PLANTS, 1 + RECRUITMENT * PLANTS / 0.1041
    began = time.perf_counter()
    solution = solve_ivp(rates, (0, 365), start.ravel(), method="RK23", t_eval=[365], rtol=1e-4, atol=1e-7)
    print("solve", time.perf_counter() - began)
    solution.y.reshape(8, -1)[2].tofile(sys.argv[2])


if __name__ == "__main__":
    main()
