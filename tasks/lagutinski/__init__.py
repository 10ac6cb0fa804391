"""Rational first integrals of polynomial vector fields, by the determinants of Lagutinski."""
