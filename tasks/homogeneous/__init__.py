"""Planar homogeneous potentials, after Bostan, Combot and Safey El Din (ISSAC 2014)."""
