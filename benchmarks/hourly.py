"""Our monthly method beside pvlib's hourly models: ``python -m benchmarks.hourly [EPW...]``.

Both start from one weather file. Ours sees only its twelve means of global irradiation.
"""

import sys
from pathlib import Path

import numpy as np
import pandas
import pvlib

from atlas import optimum_tilt
from atlas.strings import text_table

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
TILTS = np.arange(-10, 90.1, 0.5)
PAIRS = [("isotropic", "isotropic"), ("isotropic", "perez"), ("hay-davies", "perez")]
HALF_HOUR = pandas.Timedelta(minutes=30)


def shipped_weather():
    """Name, hours stamped at their middle, and place, of the files that come with pvlib."""
    folder = Path(pvlib.__file__).parent / "data"
    for name, file in {"Greensboro": "723170TYA.CSV", "Sand Point": "703165TY.csv"}.items():
        hours, place = pvlib.iotools.read_tmy3(folder / file, map_variables=True)
        yield name, hours.set_axis(hours.index - HALF_HOUR), place
    hours, place = pvlib.iotools.read_tmy2(str(folder / "12839.tm2"))
    hours = hours.assign(temp_air=hours.DryBulb / 10, wind_speed=hours.Wspd / 10)  # in tenths
    yield "Miami", hours.rename(columns=str.lower).set_axis(hours.index + HALF_HOUR), place


def epw_weather(path):
    hours, place = pvlib.iotools.read_epw(path)
    sun = pvlib.solarposition.get_solarposition
    # Files differ in how they stamp an hour. The right shift makes the three components add up.
    shifts = [pandas.Timedelta(minutes=minutes) for minutes in range(-60, 121, 10)]

    def misfit(shift):
        zenith = sun(hours.index + shift, place["latitude"], place["longitude"]).zenith.values
        return np.abs(
            hours.dni * np.maximum(np.cos(np.radians(zenith)), 0) + hours.dhi - hours.ghi
        ).sum()

    name = place["city"] if place["city"] != "unknown" else Path(path).stem
    return name, hours.set_axis(hours.index + min(shifts, key=misfit)), place


def hourly_sums(hours, place, model):
    """Each month's irradiation [MJ/m²] at every tilt; (12, tilts)."""
    hours = hours[hours.ghi > 0]
    sun = pvlib.solarposition.get_solarposition(hours.index, place["latitude"], place["longitude"])
    facing = 180 if place["latitude"] > 0 else 0
    plane = pvlib.irradiance.get_total_irradiance(
        np.abs(TILTS)[:, None],
        np.where(TILTS < 0, 180 - facing, facing)[:, None],
        sun.apparent_zenith.values,
        sun.azimuth.values,
        *(hours[name].values for name in ("dni", "ghi", "dhi")),
        dni_extra=pvlib.irradiance.get_extra_radiation(hours.index).values,
        albedo=0.2,
        model=model,
    )["poa_global"]
    return (
        np.array([np.nansum(plane[:, hours.index.month == m], axis=1) for m in range(1, 13)])
        * 0.0036
    )


def compare(hours, place, sky, model):
    ghi = hours.ghi.groupby(hours.index.month).sum().values * 0.0036 / DAYS
    sums = hourly_sums(hours, place, model)
    monthly, yearly = (
        optimum_tilt(place["latitude"], ghi, s, sky=sky) for s in ("monthly", "yearly")
    )
    at_ours = np.array(
        [np.interp(tilt, TILTS, row) for tilt, row in zip(monthly.tilt, sums, strict=True)]
    )
    year = sums.sum(axis=0)
    return {
        "tilt RMSE °": np.sqrt(np.mean((monthly.tilt - TILTS[sums.argmax(axis=1)]) ** 2)),
        "lost, monthly %": 100 * (1 - at_ours.sum() / sums.max(axis=1).sum()),
        "lost, fixed %": 100 * (1 - np.interp(yearly.tilt[0], TILTS, year) / year.max()),
        "year's error %": 100 * (monthly.irradiation @ DAYS / at_ours.sum() - 1),
        "months' RMSE %": 100 * np.sqrt(np.mean((monthly.irradiation * DAYS / at_ours - 1) ** 2)),
    }


def main(paths):
    rows = []
    for name, hours, place in [*shipped_weather(), *map(epw_weather, paths)]:
        for sky, model in PAIRS:
            result = compare(hours, place, sky, model)
            rows.append(
                [
                    f"{name}, {place['latitude']:.0f}°",
                    sky,
                    model,
                    *(f"{v:.2f}" for v in result.values()),
                ]
            )
    print(text_table(["Site", "Our sky", "pvlib's", *result], rows, 3))


if __name__ == "__main__":
    main(sys.argv[1:])
