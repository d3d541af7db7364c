"""``atlas init``: the default config and its stations, as files for the user to change."""

import os
import re
from pathlib import Path

from atlas.config.loading import load_config
from atlas.errors import AtlasError
from atlas.files import write_whole
from atlas.resources import DEFAULT_CONFIG
from atlas.stations.intake import table_of
from atlas.strings import records_csv

_INTRODUCTION = """\
# A starter config. It builds as it stands:  atlas build atlas.toml
#
# To make it yours:
#   1. Put your stations in stations.csv: mean daily MJ/m², one column a month. For other units
#      rename the columns, as in ghi_kwh_jan. Test the file with:  atlas check stations.csv
#   2. Name your boundary file below, or a country or province:  place = "Chile"
#
# Paths are relative to this file; "atlas:" names a file that ships with the product.
"""
# These describe the default region and stations, and must not outlive them.
_DESCRIPTIONS = re.compile(r'^((?:name|name_fa|credit|credit_fa|lookup) = )"[^"]*"', re.M)
_COLUMNS = re.compile(r"name|name_fa|lat|lon|elevation_m|source|ghi_mj_...")


def write_starter(folder: Path) -> tuple[Path, Path]:
    config, table = folder / "atlas.toml", folder / "stations.csv"
    if taken := [path for path in (config, table) if os.path.lexists(path)]:
        raise AtlasError(*(f"{path}: already exists; nothing was written" for path in taken))
    text = DEFAULT_CONFIG.read_text("utf-8").partition("\n\n")[2]
    text = re.sub(r'^file = "[^"]*"', 'file = "stations.csv"', text, count=1, flags=re.M)
    rows = [
        {column: value for column, value in row.items() if _COLUMNS.fullmatch(column)}
        for row in table_of(load_config())[0].records()
    ]
    # Left open, the resolution suits a region that is taken by name.
    text = text.replace("\nresolution_arcmin = ", "\n# resolution_arcmin = ")
    name = re.sub(r"[^\w-]+", "-", folder.resolve().name) or "atlas"
    text = re.sub(
        r'^# name = "[^"]*"',
        f'name = "{name}"',
        _DESCRIPTIONS.sub(r'# \1"..."', text),
        count=1,
        flags=re.M,
    )
    write_whole(table, records_csv(rows).encode("utf-8-sig"))
    try:
        write_whole(config, (_INTRODUCTION + "\n" + text).encode())
    except AtlasError:
        table.unlink()  # alone, it would stop the next try
        raise
    return config, table
