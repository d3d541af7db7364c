"""Region, grid, variogram, kriging and folds. Knows nothing about the sun."""
