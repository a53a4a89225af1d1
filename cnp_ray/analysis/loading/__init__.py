"""From experiment folders to samples of runs that may be compared."""
