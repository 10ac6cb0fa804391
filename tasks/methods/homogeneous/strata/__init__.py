"""The steps from a family of potentials to the conditions on its parameters.

Write V = r^k·F(z), with z = exp(iθ) and u = z². These words are used throughout:

- The **model** is the exponent k0 of F at z = 0, with the multiplicities of its other roots.
- A **block** B_m(u) is the polynomial whose roots are those of multiplicity m; a pole has m < 0.
- The **spectrum** is the list of the eigenvalues λ at the Darboux points. A **gap** is λ - k.
- A **stratum** is all potentials with one model and one spectrum. They are its **members**.
- A **normal form** is one member for each class under rotation, scaling and conjugation.
- A **component** is an irreducible set of parameters whose potentials pass the criteria.

"The paper" is that of Bostan, Combot and Safey El Din, which the parent package cites.
"""
