"""Kernels and variants. Nothing here uses Ray, touches files or prints."""
