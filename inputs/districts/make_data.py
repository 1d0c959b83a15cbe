#!/usr/bin/env python3
"""Writes the districts example's synthetic files, laid out as ERA5, WorldPop, geoBoundaries and DHIS2 are.

They lie in the open Atlantic, so that nobody takes them for a survey. It needs SciPy and gdal_translate.
"""

import datetime
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.io import netcdf_file

FOLDER = Path(__file__).parent
WEST, SOUTH, PIXEL = -25.0, 8.0, 0.01
COLUMNS, ROWS = 60, 40
NODATA = -99999
TOWNS = [(-24.88, 8.12, 60_000), (-24.68, 8.30, 25_000), (-24.50, 8.14, 12_000)]
MEETING_POINT = (-24.71, 8.19)
DAYS = 731

Array = NDArray[np.float64]


def write_people() -> None:
    """People in each pixel. The bay in the north-west has no data."""
    longitude, latitude = np.meshgrid(WEST + PIXEL * (np.arange(COLUMNS) + 0.5),
                                      SOUTH + PIXEL * (np.arange(ROWS)[::-1] + 0.5))
    people = np.full(longitude.shape, 20.0)
    for east, north, size in TOWNS:
        town = np.exp(-((longitude - east) ** 2 + (latitude - north) ** 2) / 0.03**2)
        people += size * town / town.sum()
    people[np.hypot(longitude - WEST, latitude - (SOUTH + ROWS * PIXEL)) < 0.14] = NODATA
    header = (f"ncols {COLUMNS}\nnrows {ROWS}\nxllcorner {WEST}\nyllcorner {SOUTH}\ncellsize {PIXEL}\n"
              f"NODATA_value {NODATA}")
    with tempfile.TemporaryDirectory() as scratch:
        grid = Path(scratch) / "people.asc"
        np.savetxt(grid, people, fmt="%.0f", header=header, comments="")
        subprocess.run(["gdal_translate", "-q", "-ot", "Float32", "-a_srs", "EPSG:4326",
                        "-co", "COMPRESS=DEFLATE", grid, FOLDER / "synthetic_people.tif"], check=True)


def add_packed(file: netcdf_file, name: str, unit: str, values: Array) -> None:
    variable = file.createVariable(name, "i2", ("time", "latitude", "longitude"))
    variable.scale_factor = np.float64((values.max() - values.min()) / 65_000)
    variable.add_offset = np.float64((values.max() + values.min()) / 2)
    variable._FillValue = np.int16(-32767)
    variable.units = unit
    variable[:] = np.round((values - variable.add_offset) / variable.scale_factor)


def write_weather() -> None:
    """Two years of days on a quarter degree, with longitudes from 0 to 360 and latitudes from the north."""
    first_hour = (datetime.date(2024, 1, 1) - datetime.date(1900, 1, 1)).days * 24
    axes = [("time", "i4", "hours since 1900-01-01 00:00:00.0", first_hour + 24 * np.arange(DAYS + 1)),
            ("latitude", "f4", "degrees_north", np.array([8.5, 8.25, 8.0])),
            ("longitude", "f4", "degrees_east", np.array([335.0, 335.25, 335.5, 335.75]))]
    with netcdf_file(FOLDER / "synthetic_weather.nc", "w") as file:
        for name, kind, unit, values in axes:
            file.createDimension(name, len(values))
            axis = file.createVariable(name, kind, (name,))
            axis.units = unit
            axis[:] = values
        day, north, east = np.meshgrid(np.arange(DAYS + 1), axes[1][3] - 8, axes[2][3] - 335, indexing="ij")
        wet_season = np.maximum(0, np.sin(2 * np.pi * (day - 110) / 365.25)) ** 2
        showers = 1 + 0.3 * np.sin(day)
        add_packed(file, "tp", "m", (0.001 + 0.014 * wet_season * showers) * (1.2 - 0.6 * east))
        add_packed(file, "t2m", "K", 299 + 2 * np.cos(2 * np.pi * (day - 80) / 365.25) - 3 * north)


def write_districts() -> None:
    """Three districts that reach a little beyond the land, with the share of people under nets."""
    west, south, east, north = WEST - 0.05, SOUTH - 0.05, WEST + 0.65, SOUTH + 0.45
    south_end, east_end, west_end = (-24.66, south), (east, 8.27), (west, 8.26)
    outlines = {"Harbour": (0.6, [(west, south), south_end, MEETING_POINT, west_end]),
                "Hills": (0.2, [west_end, MEETING_POINT, east_end, (east, north), (west, north)]),
                "Plains": (0.4, [south_end, (east, south), east_end, MEETING_POINT])}
    features = [{"type": "Feature", "properties": {"shapeName": name, "nets": nets},
                 "geometry": {"type": "Polygon", "coordinates": [np.round([*ring, ring[0]], 4).tolist()]}}
                for name, (nets, ring) in outlines.items()]
    lines = ",\n".join(json.dumps(feature) for feature in features)
    (FOLDER / "synthetic_districts.geojson").write_text(
        f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n', encoding="utf-8")


def write_reports() -> None:
    """Imported cases for each district and month. One month of Harbour was not reported."""
    lines = ["district,period,imported"]
    for district, usual in [("Harbour", 30), ("Hills", 2), ("Plains", 5)]:
        for month in range(24):
            count = -999 if (district, month) == ("Harbour", 8) else round(usual * (1 + np.cos(month) / 3))
            lines.append(f"{district},{2024 + month // 12}{month % 12 + 1:02},{count}")
    (FOLDER / "synthetic_reports.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write_people()
    write_weather()
    write_districts()
    write_reports()
