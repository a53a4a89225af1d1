"""Tables of any origin: their rows, their header, and which columns hold an edge's nodes."""
