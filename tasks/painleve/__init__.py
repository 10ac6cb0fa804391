"""Painlevé series, and the first integrals that they determine."""
