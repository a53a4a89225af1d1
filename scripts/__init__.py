"""Programs for those who work on cnp-ray. Run each from the clone, as `python -m scripts.X.Y`."""
