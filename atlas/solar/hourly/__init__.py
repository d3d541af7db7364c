"""The hourly model: a Perez sky, shading by rows and horizons, and PV yield (docs/pv.md).

``method``, ``horizon``, ``rows`` and ``record`` are light to import; the others load pvlib.
"""
