"""index.html: the atlas as one page that works offline. The viewer's sources are in assets/."""
