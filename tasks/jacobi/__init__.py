"""Algebraic solutions of Jacobi equations (Coutinho and Ferreira, Math. Comp. 78, 2009)."""
