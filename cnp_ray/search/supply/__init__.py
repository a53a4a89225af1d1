"""VNS-A for the loss of supply."""
