"""The experiment folder. No other package knows its layout."""
