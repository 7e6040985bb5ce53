"""Networks as CNF, after Bessiere, Hebrard and Walsh, Local Consistencies in SAT (2003).

Every encoding is made of k-AC clauses: an instantiation of k variables of a relation implies one
of its supports on the others. The encodings differ in their relations and in their k.

Start at `encoding`. For a `scheme`, it picks the relations (`coverage`, `joins`) and their
`premises`, and streams `clauses` to `dimacs`, unit `propagation`, the `solver` or a `proof`.

With `decompose`, the `decomposition` first takes out the wide constraints, and gives them `compact`
forms. `units` holds a formula for unit propagation, and `readable` puts its clauses in words.
"""
