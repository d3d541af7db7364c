"""The monthly climate and its error at any points, behind one interface (source.py)."""
