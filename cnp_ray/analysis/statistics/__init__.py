"""Summaries of samples, and the tests that compare variants."""
