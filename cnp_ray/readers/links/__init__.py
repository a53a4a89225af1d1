"""A network's links: which entries of its file are links, and files that list or price them."""
