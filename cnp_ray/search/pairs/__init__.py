"""VNS-A for the fewest connected pairs."""
