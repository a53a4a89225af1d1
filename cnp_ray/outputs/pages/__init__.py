"""An answer as HTML: a page with a map to explore, and a summary for notebooks."""
