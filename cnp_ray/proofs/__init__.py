"""Lower bounds, and the optima that meet them."""
