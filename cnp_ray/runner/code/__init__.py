"""A variant's own code: finding it, taking it to the workers, and telling its versions apart."""
