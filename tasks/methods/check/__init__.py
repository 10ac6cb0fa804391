"""The command `check`: the verdict on one potential.

A homogeneous rational potential in the plane goes to `homogeneous`, which also gives its spectrum.
Any other goes to `classify`, which is loaded only then.
"""
