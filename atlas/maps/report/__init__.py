"""atlas.pdf: findings and contents, yearly maps, sheets, tables, and method and accuracy."""
