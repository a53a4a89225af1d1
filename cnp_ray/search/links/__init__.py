"""VNS-A where links are deleted: its shakes anneal partitions of the network's own nodes."""
