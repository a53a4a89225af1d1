"""Everything that users say about nodes: costs, weights, lists of nodes, and tables of attributes.

Each is read as a `NodeTable` (`files.py`), whose labels are found by one rule (`columns.py`) and
matched to the graph in one way (`labels.py`), and whose numbers follow one rule (`numbers.py`).
"""
