"""The outline of VNS-A, and what it uses for every problem."""
