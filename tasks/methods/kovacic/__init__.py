"""The command `kovacic`: linear equations of order two, solved in closed form, with parameters.

The algorithm is `galois/kovacic`. Here are the descent through the parameters (`plan`), the
solutions as formulas (`solutions`, `writing`), and the conditions on the parameters as equations
and in words (`conditions`, `case_lists`). See docs/kovacic.md.
"""
