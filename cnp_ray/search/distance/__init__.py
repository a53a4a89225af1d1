"""VNS-A for the pairs within so many hops."""
