"""The compiled search for the last three terms of an equation, 1/n + 1/x + 1/y = c.

The terms n ≤ x ≤ y are gaps λ - k of the Morales-Ramis table, scaled to integers. Each is S² -
offset, and the integer S is called its root. `triples` chooses which values of one term to try,
`sieve` finds the second terms that can go with one, and `kernel` is the door from Python.
docs/proofs/spectra.md proves that no solution is lost.
"""
