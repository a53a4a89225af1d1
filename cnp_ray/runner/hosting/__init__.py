"""Getting a Ray: a private one, a cluster, or the caller's."""
