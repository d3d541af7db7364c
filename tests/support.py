"""Values and helpers that several test modules use."""

from pathlib import Path

import numpy as np
import pytest

SHARED = Path(__file__).parents[2] / "shared"
needs_outside_files = pytest.mark.skipif(
    not (SHARED / "records").is_dir(), reason="the source records and sample files are not here"
)
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MEAN_DAYS = np.array([17, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344])
# Mohammadi and Khorasanizadeh (2015), Table 2, and Khorasanizadeh et al. (2014), Table 4.
ISFAHAN = np.array(
    [11.8, 15.59, 19.3, 21.59, 25.58, 27.8, 26.77, 24.95, 21.95, 17.37, 12.57, 10.71]
)
ILAM = np.array([9.79, 11.69, 17.91, 21.59, 25.23, 29.21, 27.13, 25.38, 20.49, 13.6, 11.22, 9.15])
HEADER = ["name", "lat", "lon", "elevation_m", *(f"ghi_mj_{month}" for month in MONTHS)]
# A coarse grid with no pictures: a build in a second or two.
QUICK = {"grid.resolution_arcmin": 20, "output.formats": ["geotiff", "tables"]}


def sun(lat, day, steps=4000):
    """Hour angles of one day's daylight, with the sun's (up, south, west) vector at each."""
    phi, delta = np.radians(lat), np.radians(23.45 * np.sin(np.radians(360 * (284 + day) / 365)))
    sunset = np.arccos(-np.tan(phi) * np.tan(delta))
    hour = sunset * (2 * (np.arange(steps) + 0.5) / steps - 1)
    up = np.cos(phi) * np.cos(delta) * np.cos(hour) + np.sin(phi) * np.sin(delta)
    south = np.sin(phi) * np.cos(delta) * np.cos(hour) - np.cos(phi) * np.sin(delta)
    return sunset, hour, np.array([up, south, np.cos(delta) * np.sin(hour)])


def top_of_air(lat, days=MEAN_DAYS):
    """Extraterrestrial irradiation [MJ/m²], by summing over the day."""
    sums = []
    for day in days:
        sunset, _, (up, _, _) = sun(lat, day, 500)
        irradiance = 1367 * (1 + 0.033 * np.cos(2 * np.pi * day / 365))
        sums.append(irradiance * up.mean() * sunset / np.pi * 0.0864)
    return np.array(sums)


def write_rows(path, rows, delimiter=",", encoding="utf-8"):
    path.write_text("".join(delimiter.join(map(str, row)) + "\n" for row in rows), encoding)
    return path


def made_up_rows(places, clearness=0.62):
    """A table of (lat, lon, elevation) places, all with one clearness or each with its own."""
    shares = np.broadcast_to(clearness, len(places))
    return [HEADER] + [
        [f"S{i}", *place, *(share * top_of_air(place[0])).round(3)]
        for i, (place, share) in enumerate(zip(places, shares, strict=True))
    ]


# Latitude, longitude and elevation, from the shipped list of capitals.
SIX_PLACES = [
    (36.3, 50.0, 1300), (33.5, 48.4, 1182), (29.0, 50.8, 8),
    (30.3, 57.1, 1760), (36.3, 59.6, 980), (31.9, 54.4, 1216),
]  # fmt: skip
