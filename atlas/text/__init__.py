"""Languages and captions, for every output."""
