"""VNS-A: a VNS whose improvement step is simulated annealing. See docs/vns-a.md."""
