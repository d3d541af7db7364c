"""Cartography."""
