"""A lock for code that changes the warning filters, as rasterio does when it works on arrays."""

import threading

# Threads share the filters.
CHANGING_FILTERS = threading.Lock()
