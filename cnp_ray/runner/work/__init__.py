"""What to run, and the record of what has been run."""
