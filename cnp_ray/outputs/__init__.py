"""An answer as text, as a picture, as a page, and as files for other tools."""
