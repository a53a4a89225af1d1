"""The standard graphs, their published values, and the generated stand-ins."""
