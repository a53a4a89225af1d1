"""`verify`: rescores solutions with code that shares nothing with the search."""
