"""Measurements that `cnp-ray launch` and `cnp-ray report` cannot make. Each prints a table."""
