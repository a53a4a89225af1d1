"""Plans experiments and runs them on Ray. No other package imports Ray."""
