"""One module a problem: what is feasible, its exact score, and how to word it."""
