"""Plug-ins as variants. Each run has a process of its own, so that it leaves nothing to the next.

A worker keeps a *fork server* for each plug-in's module. That imports the module and warms it up,
sees no instance but to pass it on, and forks once for each run.
"""
