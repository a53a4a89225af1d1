"""The Python functions that answer a question or run an experiment, and what they return."""
