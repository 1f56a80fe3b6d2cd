"""Internal: check the input, pick a kernel, and return a `Fit`.

A design (`lattice`, `points`, `graph`) turns the user's places into rising ranks and back. A
solver (`chain`, `grid`, `scatter`, `order`) works on ranks and on a standardised `Sample`.
"""
