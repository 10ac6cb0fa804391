"""From an answer to its certificate, and from that to a proof in words.

A certificate is made from the stored question and its cases, whenever it is asked for. Nothing here
is trusted: a method proposes witnesses, the checker's own rules say what each leaves, and the
engines find the cofactors. So the proof need not follow the route by which the answer was found.

| module | what it does |
|---|---|
| `tree` | The descent that finds a step for each set of parameters. |
| `leaves`, `cofactors` | What each step leaves, and its cover by later steps. |
| `spelling` | The checker's functions as formulas. |
| `verifying` | What the checker finds, as `verify` reports it. |
| `document` | The proof for a reader, with its `theorem` and its `arguments`. |
| `narration`, `outcomes`, `sentences` | One step in words, and what it leaves. |
"""
