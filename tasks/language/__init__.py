"""From what a user types to exact potentials and systems of equations. Each step is done once.

1. A file is cut into formulas or equations: `files`, `lists`, `spreadsheets`, `equation_lists`.
2. Labels come off, and names and derivatives get a plain spelling: `labels`, `spelling`,
   `derivatives`, `functions`.
3. The text becomes trees, with its definitions applied: `grammar`, `typed`, `typed_systems`.
4. Each name becomes a variable or a parameter: `energy`, `independent`, `vocabulary`.
5. The trees get exact values: `evaluation`, `roots`, `elementary`.
6. A method narrows them to its class, or refuses them: `reading`, `algebraic`, `first_order`,
   `linear_forms`. A linear equation is then made rational: `changes_of_variable`.

Any step may raise a `Fault`, for which `corrections` finds the lines to type instead.
"""
