"""Where nodes are drawn and in which colours, and the static pictures of an answer."""
