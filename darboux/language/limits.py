"""The limits of the input language. docs/reference.md states them."""

TEXT_BYTES = 1_000_000
NESTING = 200
EXPONENT = 1_000
DEGREE = 10_000  # in one variable, after expansion
PARAMETERS = 100
TERMS = 1_000_000
NUMBER_DIGITS = 1_000_000  # of one coefficient after expansion
EXPANDED_DIGITS = 500_000_000  # of all coefficients together
FIELD_DEGREE = 32  # of the field that the radicals generate
