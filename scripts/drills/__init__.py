"""Trials of real Ray clusters in network namespaces. They need root, so no test runs them."""
