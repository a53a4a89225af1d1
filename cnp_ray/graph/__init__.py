"""The immutable graph, its attributes, and the residual graph that a deletion leaves."""
