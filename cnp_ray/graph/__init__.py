"""The immutable graph, its objective, and readers for graph files."""
