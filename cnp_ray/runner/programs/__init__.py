"""Outside programs as variants: their input, their limits and their output."""
