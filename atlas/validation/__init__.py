"""The product beside the published tables."""
