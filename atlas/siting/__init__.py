"""Answers for one site."""
