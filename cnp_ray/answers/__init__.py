"""`solve` and `rank`: one graph in, one answer out. Only several workers bring in the runner."""
