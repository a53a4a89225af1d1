"""Whole reports: findings, tables and figures as text or a page, and the export of runs."""
