"""Internal: numba kernels on plain arrays.

Kernels assume clean input: C-ordered, writable float64 and int64 arrays, every axis rising,
`total = w * y`, and weight 0 where there is no data. Each computes max-min; min-max is the same
kernel on the mirrored problem. Block sums are built by adding only, never as differences of
prefix sums, so a huge response or weight costs no digits in the blocks that leave it out.
"""
