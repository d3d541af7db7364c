"""What is computed from a climate, for a site and for a grid alike."""
