"""Polynomials, number fields, ideals, the printer, and the doors to msolve and Singular.

An algebraic number is a polynomial in generators, reduced by their minimal polynomials. Three types
hold the generators:

- `fields.NumberField` is a tower over Q. It can factor, and it knows which root each radical is.
- `function_fields.FunctionField` is a tower over free parameters, so its elements are fractions.
- `points.Point` is one solution of an ideal. Its field may have a degree in the hundreds, so it
  keeps FLINT's dense polynomials and a denominator that is never inverted.

`residues.Place` is a point of a field modulo a prime. `linear` has the kernel and the rank of a
matrix, over a field or at a place.
"""
