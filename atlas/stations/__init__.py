"""From observations to a station table: screens, normals and the sunshine fit."""
