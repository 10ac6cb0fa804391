"""Numerical Poincaré sections of real potentials in the plane."""
