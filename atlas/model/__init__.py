"""Joins sun and space: from a station table to the atlas dataset and its scores."""
