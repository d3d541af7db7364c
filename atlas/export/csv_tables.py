"""The CSV tables: stations, provinces and cross-validation, and their credits."""

from atlas.export.product import Product
from atlas.strings import records_csv
from atlas.text import provenance


def write(product: Product) -> None:
    tables = {
        "stations": product.stations,
        "provinces": product.provinces,
        "cross_validation": product.scores,
    }
    for name, rows in tables.items():
        if rows:  # the byte-order mark makes Excel read Persian
            product.path(f"tables/{name}.csv").write_bytes(records_csv(rows).encode("utf-8-sig"))
    # A line of credit inside a table would break its readers.
    about = [product.english.method, *product.english.full_credits]
    about += [f"{name}.csv: {note}" for name, note in table_notes(product).items() if note]
    if product.ground:
        about.append(provenance.caveat(product.english.say, product.manifest))
    product.path("tables/credits.txt").write_bytes("".join(f"{line}\n" for line in about).encode())


def table_notes(product: Product) -> dict[str, str]:
    """What a reader of each table must know; it may be empty."""
    is_open_ground = bool(product.ground and product.stations)
    return {
        "provinces": product.english.province_lines,
        "stations": product.english.say("report.open_stations") * is_open_ground,
    }
