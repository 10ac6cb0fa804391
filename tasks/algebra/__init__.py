"""Polynomials, number fields, ideals, and the doors to msolve and Singular."""
