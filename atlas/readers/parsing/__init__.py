"""What the formats share: sheets, cells, headers, units and dates."""
