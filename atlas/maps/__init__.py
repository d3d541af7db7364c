"""Cartography and translations."""
