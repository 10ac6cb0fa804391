"""Ruling in: the searches for first integrals.

`spans` and `shapes` are complete, and so prove absence too (docs/proofs/integrals.md).
`fast_search` goes by jets, and proves only what it finds (docs/proofs/search.md).
"""
