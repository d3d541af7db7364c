"""Writers of the atlas dataset. They compute no science."""
