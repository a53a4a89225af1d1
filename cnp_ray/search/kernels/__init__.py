"""The search's compiled code. The cache is keyed on this folder's contents: see `_jit.py`.

Kernels never allocate or recurse. Long ones take a `work` allowance (roughly, adjacency entries
to read), keep their place in their state, and give the same result however the work is sliced.
Node ids are uint32, which spares every array access Numba's test for a negative index.
"""
