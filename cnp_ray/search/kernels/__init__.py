"""The search's compiled code, or kernels. `_support/jit.py` says how they are compiled and cached.

Kernels never allocate or recurse. Compiled code sees neither signals nor the clock, so a long
kernel takes a limit on its *work*, which is roughly the number of adjacency entries read. It keeps
its place in its state, and gives the same result however the work is sliced. Node ids are uint32,
which spares every array access Numba's test for a negative index.

Throughout, S is the set of deleted nodes, and f the number of connected pairs that it leaves.
"""
