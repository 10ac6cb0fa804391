"""All the members of a stratum by numerical continuation, with a proof that none is missing.

`shapes` states the equations and bounds the number of their solutions. `growth` and `tracking`
propose solutions, and nothing rests on them. `certificates` proves that a true solution is near
each, `fingerprints` that they differ, and `completeness` that they reach the bound, by the rule in
`counting`. A large stratum is found in parts, each of which stores one of the `summaries`.
docs/proofs/continuation.md has the proofs.
"""
