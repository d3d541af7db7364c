"""Made-up climates, and a quick way to read files that hold them."""

import datetime
import warnings
from functools import cache

import numpy as np
import pandas
import pvlib

from atlas import read_stations

# Irradiation [MJ/m² a day] and sunshine [hours a day] that suit 32° N.
K = np.array([11.52, 14.76, 18.36, 21.96, 25.2, 28.08, 27.36, 25.92, 22.68, 17.64, 12.96, 10.8])
S = np.array([6.5, 7.5, 7.6, 8.3, 9.8, 11.4, 11.2, 11.2, 10.4, 9.2, 7.6, 6.6])
YEAR = [datetime.date(2021, 1, 1) + datetime.timedelta(day) for day in range(365)]
AT = {"lat": 32, "lon": 54}


def read(files, **options):
    settings = {f"stations.{key}": value for key, value in options.items()}
    defaults = {"region.elevation": "", "stations.angstrom": [0.25, 0.5]}
    with warnings.catch_warnings():
        # Tests give these to whole sets of files, of which only some need them.
        warnings.filterwarnings("ignore", r"stations\.(angstrom|lat|source) .*no effect")
        return read_stations(files, settings=defaults | settings)


def written(folder, lines, name="t.csv", encoding="utf-8"):
    """A file of lines, each a text or a sequence of cells."""
    texts = (line if isinstance(line, str) else ",".join(map(str, line)) for line in lines)
    (folder / name).write_text("\n".join(texts) + "\n", encoding)
    return folder / name


@cache
def sky(lat=32, lon=54, minutes=60, zone=3.5, year=2021):
    """A year of steps that start at local midnight, lit by pvlib's sun. Do not change it.

    ``middle`` is in UTC and ``start`` in local time; ``ghi`` is in W/m².
    """
    start = pandas.date_range(str(year), str(year + 1), freq=f"{minutes}min", inclusive="left")
    middle = start + pandas.Timedelta(minutes=minutes / 2) - pandas.Timedelta(hours=zone)
    elevation = pvlib.solarposition.ephemeris(middle.tz_localize("UTC"), lat, lon).elevation
    clouds = np.random.default_rng(1).uniform(0.55, 1, 367)[start.day_of_year]
    ghi = (1050 * clouds * np.maximum(np.sin(np.radians(elevation.to_numpy())), 0) ** 1.15).round(1)
    return pandas.DataFrame({"start": start, "middle": middle, "ghi": ghi})


def monthly(steps):
    """MJ/m² a day."""
    return steps.groupby(steps.start.dt.month).ghi.mean().to_numpy() * 0.0864
