"""The algebraic curves that solve a Jacobi equation P dx + Q dy + R dz = 0.

Such an equation is a linear system v′ = Bv in three variables, seen in the projective plane. So its
solutions follow from the Jordan form of B. See docs/jacobi.md.

"The paper" in this package is S. C. Coutinho and M. da Silva Ferreira, "Algebraic solutions of
Jacobi equations", Mathematics of Computation 78 (2009), 2427-2433.

    in the paper                                            here
    Section 2: Jacobi forms and their canonical triples     forms
    Section 2: saturated forms                              solutions.Solutions.is_saturated
    Section 3, Proposition 3.1: the linear solutions        solutions._lines
    Theorem 4.1 and the Algorithm: distinct eigenvalues     solutions._diagonal_pencil
    Equation (4.4): a Jordan block of size 3                solutions._conic

Step 5 of the Algorithm leaves out one case. If just one eigenvalue is in the field and it is not 0,
then all solutions are linear.
"""
