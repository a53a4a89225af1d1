"""The search for an order of deletion."""
