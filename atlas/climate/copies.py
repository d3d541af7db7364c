"""Finds rows that copy another's station, as towns that share an airport do."""

import numpy as np
from scipy.spatial import KDTree

from atlas.arrays import Array
from atlas.spatial.folds import linked
from atlas.stations.table import StationTable

_REACH_KM = 30
_SAME_SHARE = 0.002
_SAME_STATION = ("station_id", "station")


def originals(table: StationTable, km: Array) -> Array:
    """For each row, the first that names its station or, nearby, has its twelve values."""
    pairs = KDTree(km).query_pairs(_REACH_KM, output_type="ndarray")
    one, other = table.ghi[:, pairs[:, 0]], table.ghi[:, pairs[:, 1]]
    links = pairs[(np.abs(one - other) <= _SAME_SHARE * one).all(axis=0)].tolist()
    firsts: dict[tuple[str, ...], int] = {}
    for row, station in enumerate(table):
        key = tuple(station.details.get(name, "") for name in _SAME_STATION)
        if any(key) and station.source != "interpolated":
            first = firsts.setdefault(key, row)
            if np.allclose(table.ghi[:, row], table.ghi[:, first], rtol=_SAME_SHARE):
                links.append([first, row])
    return linked(np.array(links, int).reshape(-1, 2), len(table))
