#!/usr/bin/env python3
"""Writes the synthetic rasters of the village example. They show no real place."""

import math
from pathlib import Path
from typing import Callable, Optional

# In km of UTM zone 31N, at a spot in the open sea, so that nobody takes it for a survey.
WEST, SOUTH, PIXEL = 400, 100, 0.25
COLUMNS, ROWS = 96, 64
VILLAGE = (17.0, 8.0)
PATCHES = [(5.0, 10.5, 2.2), (10.5, 5.5, 1.8), (14.5, 9.5, 1.6), (19.0, 6.0, 1.4), (21.0, 13.0, 1.5)]


def bump(x: float, y: float, centre_x: float, centre_y: float, radius: float) -> float:
    return math.exp(-((x - centre_x) ** 2 + (y - centre_y) ** 2) / radius**2)


def plant_cover(x: float, y: float) -> Optional[float]:
    """Patches, and a strip along the river. The lake that the river leaves has no data."""
    if bump(x, y, 9.5, 13.0, 2.0) > math.exp(-1):
        return None
    from_river = y - (13.0 - 0.55 * (x - 9.5) + 0.8 * math.sin(x - 9.5))
    banks = 0.6 * math.exp(-((from_river / 0.6) ** 2)) if x > 9.5 else 0.0
    return min(1.0, 0.1 + banks + sum(0.9 * bump(x, y, *patch) for patch in PATCHES))


def people_per_km2(x: float, y: float) -> Optional[float]:
    return 5 + 600 * bump(x, y, *VILLAGE, 1.0)


def write(name: str, value_at: Callable[[float, float], Optional[float]]) -> None:
    lines = [
        f"ncols {COLUMNS}",
        f"nrows {ROWS}",
        f"xllcorner {1000 * WEST}",
        f"yllcorner {1000 * SOUTH}",
        f"cellsize {1000 * PIXEL:g}",
        "NODATA_value -1",
    ]
    for row in reversed(range(ROWS)):
        values = (value_at((column + 0.5) * PIXEL, (row + 0.5) * PIXEL) for column in range(COLUMNS))
        lines.append(" ".join("-1" if value is None else f"{round(value, 2):g}" for value in values))
    (Path(__file__).parent / name).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    write("synthetic_cover.asc", plant_cover)
    write("synthetic_people.asc", people_per_km2)
