"""What a block of cells sees past its skylines: the sun in each step, and the sky on any plane.

Directions are vectors of up, equatorward and west, as the sun's are. The cells come last.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

import numpy as np

from atlas.arrays import Array
from atlas.compass import bearing_at
from atlas.solar.geometry import SunVector, declination, sunset_angle
from atlas.solar.shading import BAND_HEIGHT
from atlas.solar.synthesis import STEPS_PER_DAY, sun_in_steps
from atlas.terrain import kernels
from atlas.terrain.tiling import BEARINGS

_AZIMUTHS = np.arange(BEARINGS) * 360 / BEARINGS
_SECTORS = np.array(
    [0 * _AZIMUTHS, np.cos(np.radians(_AZIMUTHS)), np.sin(np.radians(_AZIMUTHS))], "float32"
).T.copy()
# A span has as many paths as the root of its declinations' range, counted in this step [°]: six
# around an equinox, and three at a solstice.
_DECLINATION_STEP = 0.35
_STRETCHES_PER_STEP = 2

Spans = tuple[tuple[int, ...], ...]


class SunPaths(NamedTuple):
    """``toward`` (days, steps, 3) is the sun in each step. The rest serves ``kernels.hide_sun``."""

    toward: Array
    height: Array
    place: Array
    day: Array
    weight: Array


@lru_cache(64)
def sun_paths(lat: float, days: tuple[int, ...], spans: Spans) -> SunPaths:
    """A ridge may hide the sun on only some days of a span, so several of those are traced."""
    apart = np.array([np.ptp(declination(span)) for span in spans])
    counts = np.ceil(np.sqrt(apart / _DECLINATION_STEP)).astype(int).clip(1)
    traced = np.concatenate(
        [
            span[0] - 0.5 + len(span) * (np.arange(count) + 0.5) / count
            for span, count in zip(spans, counts, strict=True)
        ]
    )[:, None]
    moments = np.linspace(-1, 1, STEPS_PER_DAY * _STRETCHES_PER_STEP + 1)
    hour_angle = (np.radians(sunset_angle(lat, traced)) * moments).astype("float32")
    sun = SunVector.at(np.array(lat), declination(traced), hour_angle)
    return SunPaths(
        np.stack(sun_in_steps(np.array([lat]), np.array(days)), axis=-1)[:, 0],
        np.arcsin(sun.up.clip(0, 1)),
        np.arctan2(sun.west, sun.equatorward) * np.float32(BEARINGS / 2 / np.pi) + BEARINGS,
        np.repeat(np.arange(len(spans)), counts),
        np.repeat(1 / (counts * _STRETCHES_PER_STEP), counts).astype("float32"),
    )


def normal_of(tilt: Array, azimuth: Array | float) -> Array:
    """(3, ...) from degrees."""
    slope, turn = np.radians(tilt), np.radians(azimuth)
    parts = np.cos(slope), np.sin(slope) * np.cos(turn), np.sin(slope) * np.sin(turn)
    return np.array(parts, "float32")


class Views(NamedTuple):
    """What planes receive from one unit of the even sky, the horizon's band, and the ground."""

    sky: Array
    band: Array
    ground: Array


@dataclass(frozen=True)
class Skylines:
    """``below`` is what :func:`kernels.sky_below` gives, by azimuth."""

    below: Array

    @classmethod
    def of(cls, tangents: Array, cells: Array, lat: float) -> Self:
        """Of some cells, from (bearings, all cells), clockwise from north."""
        order = [round(bearing_at(lat, azimuth) * BEARINGS / 360) for azimuth in _AZIMUTHS.tolist()]
        below = np.empty((3, BEARINGS, len(cells)), "float32")
        kernels.sky_below(tangents, np.array(order), cells, below)
        return cls(below)

    @cached_property
    def highest(self) -> Array:
        """In each sector, over all the cells. What passes above it needs no work."""
        return self.below[0].max(axis=1)

    @cached_property
    def sky_view(self) -> Array:
        return 1 - self.below[2].mean(axis=0)

    @cached_property
    def open_band(self) -> Array:
        """(sectors, cells), scaled so that an open wall receives 1."""
        thickness = np.radians(BAND_HEIGHT, dtype="float32")
        share = thickness - self.below[0]
        share += np.abs(share)  # several times quicker than a maximum
        return np.multiply(share, 0.5 / thickness / _SECTORS[:, 1].clip(0).sum(), out=share)

    def visible(self, paths: SunPaths) -> Array:
        """(days, steps, cells): the share of each step in which the sun clears the skyline."""
        shares = np.ones((*paths.toward.shape[:2], self.below.shape[2]), "float32")
        kernels.hide_sun(self.below[0], self.highest, *paths[1:], shares)
        return shares

    def views_of_shared(self, normals: Array) -> Views:
        """(planes, cells), for planes (3, planes) that all cells have."""
        upward, ahead = normals[0], normals.T @ _SECTORS.T
        sky = np.repeat((1 + upward[:, None]) / 2, self.below.shape[2], axis=1)
        lowest = np.arctan2(-ahead, upward[:, None]).clip(0)
        kernels.hide_sky(self.below, self.highest, ahead / BEARINGS, upward / BEARINGS, lowest, sky)
        return Views(sky, ahead.clip(0) @ self.open_band, (1 - upward) / 2)

    def vectors(self, normal: Array) -> Array:
        """(2, 3, cells): the even sky and the band that each cell's own plane sees."""
        found = np.zeros((2, *normal.shape), "float32")
        kernels.seen_sky(self.below, _SECTORS, normal, found[0])
        edge = BEARINGS / (2 * np.pi) / (np.sqrt(normal[1] ** 2 + normal[2] ** 2) + 1e-9)
        kernels.light_in_front(self.open_band, _SECTORS, normal, edge, found[1])
        found[0] /= BEARINGS
        return found

    def views_of_own(self, normal: Array) -> Views:
        sky, band = (self.vectors(normal) * normal).sum(axis=1)
        return Views(sky, band, (1 - normal[0]) / 2)
