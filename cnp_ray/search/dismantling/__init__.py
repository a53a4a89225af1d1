"""VNS-A for a cap on the components."""
