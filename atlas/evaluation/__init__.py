"""Cross-validation, the choice of settings, and the papers' tables."""
