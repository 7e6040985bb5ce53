"""Why a value went, what to deduce next, and which constraints clash.

A run records only what it removed. The reason is derived again on request, from the domains as
they were just before the removal, so explanations cost a run nothing.

Start at `explainer`. It asks the `reasoner`, which picks one of the `claims`, has `shortening` cut
its premises down with the `oracle`, and has `derivation` and `wording` tell it. `log` gives the
propagation in full instead. `hints` and `conflict` use the same parts.
`unit_clauses` explains unit propagation on an encoding, by its clauses.
"""

from sacgui.engine.explain.explainer import explain, explain_failure
from sacgui.engine.explain.reasons import Inference, Reason
from sacgui.engine.explain.steps import Explanation, Step

__all__ = ["Explanation", "Inference", "Reason", "Step", "explain", "explain_failure"]
