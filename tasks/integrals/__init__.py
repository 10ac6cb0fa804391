"""Ruling in: the search for integrals that are polynomial in the momenta.

`entry` is the door, and docs/proofs/search.md has the method.
"""
