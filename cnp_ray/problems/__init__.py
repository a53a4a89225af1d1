"""The problems that can be solved: one module each, and the one registry of them."""
