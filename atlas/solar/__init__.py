"""Sun geometry, diffuse split, tilted surfaces, periods and the optimiser. No files."""
