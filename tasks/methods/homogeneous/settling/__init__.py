"""Settling a candidate: a second first integral, or a proof that there is none.

A candidate is a potential that passes the criteria. `plan` tries the theorems of
`galois.theorems`, then the search of `integrals.shapes`, then `galois.monodromy`.
docs/proofs/integrals.md and docs/proofs/monodromy.md prove what the last two show.
"""
