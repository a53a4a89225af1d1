"""The wording of answers. The registry names a view for each problem, and all outputs use it."""
