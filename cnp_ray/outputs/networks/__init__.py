"""The user's network with an answer marked on it, as GraphML or GEXF.

NetworkX's writers cannot serve here. They have no graph with both directed and undirected edges,
and Gephi recognises GraphML's colours, sizes and positions by ids of keys that they do not let us
choose. The tests read these files back with NetworkX.
"""
