"""Other solvers as plug-in variants, to run beside VNS-A with `cnp-ray launch --variants`."""
