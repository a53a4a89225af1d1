"""One graph, one answer."""
