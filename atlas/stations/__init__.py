"""From users' files to a station table: readers, screens and normals."""
