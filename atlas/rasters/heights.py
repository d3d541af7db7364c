"""The unit of an elevation raster's heights: as it is tagged, or as its CRS and values suggest."""

import re
from dataclasses import replace

import numpy as np
import pyproj

from atlas.arrays import Array
from atlas.errors import AtlasError
from atlas.rasters.patch import Patch
from atlas.rasters.stack import Stack

_FOOT = 0.3048
# A coarse grid may miss a summit or a gorge by this much [m].
_MOST_MISSED = 500
# No land lies beyond these [m]: such a value is sea floor, or stands for a gap.
LOWEST_LAND, HIGHEST_LAND = -450, 9000
_METRES = {
    r"|m|gpm|masl|amsl|(m|met(er|re)s?)( ?(a\.?m?\.?s\.?l\.?|above.*))?": 1.0,
    r"(us[ _-]?(survey)?[ _]?|international[ _])?(ft|foot|feet)([ _]?us)?": _FOOT,
    r"km|kilomet(er|re)s?": 1000.0,
    r"dm|decimet(er|re)s?": 0.1,
    r"cm|centimet(er|re)s?": 0.01,
    r"m\W*2\W*s\W*2": 1 / 9.80665,  # geopotential, as ERA5 gives its terrain
}


def metres_per_unit(stack: Stack) -> float:
    for spelling, metres in _METRES.items():
        if re.fullmatch(spelling, stack.unit.strip(), re.I):
            return metres
    raise AtlasError(f"{stack.label}: its unit, {stack.unit!r}, is none of height, such as m or ft")


def in_metres(patch: Patch, stack: Stack) -> Patch:
    """With NaN for heights that no land has."""
    metres = patch.values * np.float32(metres_per_unit(stack))
    is_land = (metres >= LOWEST_LAND) & (metres <= HIGHEST_LAND)
    return replace(patch, values=np.where(is_land, metres, np.float32(np.nan)))


def with_likeliest_unit(stack: Stack, own: Array, known: Array) -> Stack:
    """For a raster that names none. ``own`` are its values, and ``known`` the metres there."""
    is_land = (own > 0) & (known > 0)
    as_metres, as_feet = (
        abs(np.median((own * factor - known)[is_land])) if is_land.any() else 0.0
        for factor in (1, _FOOT)
    )
    axis = pyproj.CRS(stack.lattice.crs).axis_info[0]
    is_in_feet = abs(axis.unit_conversion_factor - _FOOT) < 1e-3
    if is_in_feet and not as_feet > max(3 * as_metres, _MOST_MISSED / 5):
        unit, why, other = "ft", "like its CRS", "m"
    elif is_in_feet:
        unit, why, other = "m", "which fits the shipped elevation, though its CRS is in feet", "ft"
    elif as_metres > max(6 * as_feet, _MOST_MISSED) and np.nanmax(own) > HIGHEST_LAND:
        unit, why, other = "ft", "which fits the shipped elevation, where metres are too high", "m"
    elif as_metres > max(6 * as_feet, _MOST_MISSED):
        unit, why, other = "m", "though as feet they would fit the shipped elevation", "ft"
    else:
        return stack
    words = {"m": "metres", "ft": "feet"}
    doubt = (
        f"{stack.label} names no unit of height. Its heights are read as {words[unit]}, {why}. If "
        f"they are {words[other]}, tag the file: gdal_edit.py -units {other} FILE"
    )
    rasters = [replace(raster, unit=unit) for raster in stack.rasters]
    return replace(stack, rasters=rasters, doubts=(*stack.doubts, doubt))
