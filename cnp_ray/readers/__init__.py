"""Reads graphs and node values from files and from Python objects."""
