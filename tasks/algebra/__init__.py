"""Polynomials, number fields, ideals, the printer, and the doors to msolve and Singular.

An algebraic number is a polynomial in generators, reduced by their minimal polynomials.
`fields.Tower` computes with those, and divides and factors polynomials over them.

- `fields.NumberField` is a tower over Q. It knows which root each radical is.
- `function_fields.FunctionField` holds the fractions over a tower with free parameters, such as the
  functions on a locus (`generic_points.general_member`). `univariates` adjoins roots to it.
- `points.Point` is one solution of an ideal. Its field may have a degree in the hundreds, so it
  keeps FLINT's dense polynomials and a denominator that is never inverted.

`loci` cuts, compares and projects sets of parameters. `residues.Place` is a point modulo a prime.
`linear` has the kernel of a matrix over a field or at a place, and `rank_drops` has it on a locus.
"""
