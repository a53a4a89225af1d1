"""Helpers that know nothing of graphs: errors, numbers, text, files, locks and compiling."""
