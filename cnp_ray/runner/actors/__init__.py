"""The Ray actors, and the scheduler that hands them runs."""
