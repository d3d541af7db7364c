"""From a file to observations: one module a format, found through registry.py."""
