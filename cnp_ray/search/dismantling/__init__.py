"""VNS-A for network dismantling, where no component may exceed a cap."""
