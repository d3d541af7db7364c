"""The CSV tables: stations, provinces and cross-validation, and their credits."""

from atlas.export.product import Product
from atlas.strings import records_csv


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
    about = [product.english.method, *product.english.credits]
    about += [f"provinces.csv: {note}" for note in [product.english.province_lines] if note]
    if product.ground and product.stations:
        about.append(f"stations.csv: {product.english.say('report.open_stations')}")
    product.path("tables/credits.txt").write_bytes("".join(f"{line}\n" for line in about).encode())
