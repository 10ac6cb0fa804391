"""The witnesses that are proposed for a certificate of `classify` or `check`.

| module | what it proposes |
|---|---|
| `problems` | The cases as claims, and the order in which witnesses are tried. |
| `points` | Darboux points, for the table and for the normal form. |
| `planes` | Invariant planes. |
"""
