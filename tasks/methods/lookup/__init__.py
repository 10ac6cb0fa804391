"""What stored answers say of one potential. This is the mathematics of `query --contains`.

| module | what it does |
|---|---|
| `reading` | The potential that is sought, from its text. |
| `families` | A stored family and the potential that is sought, in one form and over one field. |
| `membership` | The parameters at which the family is that potential, perhaps turned. |
| `verdicts` | What an answer of `classify` or `check` therefore says of the potential. |
| `jobs` | The pieces of work. They run under limits, and are not stored. |
"""
