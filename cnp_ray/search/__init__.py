"""The solvers: VNS-A, the paper's VNS, and one run of any variant in this process."""
