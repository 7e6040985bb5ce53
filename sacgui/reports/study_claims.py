"""Puts the verdicts on a paper's claims into words."""

import math
from collections import Counter
from collections.abc import Sequence

from sacgui.engine.runtime.result import count
from sacgui.experiments.studies.metrics import METRICS
from sacgui.experiments.studies.study import Study
from sacgui.experiments.studies.sweeps import numbers_text
from sacgui.experiments.studies.verdicts import (
    NOISE,
    TOLERANCE,
    Ratio,
    Verdict,
    same_ratios,
    verdicts,
)
from sacgui.reports.study_views import place_names, swept
from sacgui.reports.tables import ReportTable, text_column
from sacgui.reports.text import figure

_CAPTION = (
    "A ratio is the mean of a method that the paper has higher, over the mean of one that it has "
    "lower, so a ratio above 1 is in the paper's order. Partly agrees: the order holds for most "
    f"instances but not all, or a factor is off by more than {TOLERANCE - 1:.0%}, or a peak by "
    f"one step. Undecided: jobs did not finish, or times differ by under {NOISE - 1:.0%}."
)


def claims_sentence(study: Study) -> str:
    """Empty for a plan without claims."""
    tally = Counter(verdict.outcome for verdict in verdicts(study))
    parts = {
        "agrees": "{} confirmed",
        "partly agrees": "{} partly confirmed",
        "disagrees": "{} contradicted",
        "undecided": "{} undecided",
        "not tested": "{} not tested",
    }
    found = {str(outcome): number for outcome, number in tally.items()}
    listed = ", ".join(text.format(found[name]) for name, text in parts.items() if name in found)
    return listed and f"Of the paper's {count(tally.total(), 'claim')}, {listed}"


def claims_table(study: Study) -> ReportTable:
    columns = (
        text_column("claim", "The paper says"),
        text_column("verdict", "This run"),
        text_column("evidence", "Measured"),
    )
    rows = [(v.claim.text, v.outcome, _evidence(study, v) + _cause(v)) for v in verdicts(study)]
    return ReportTable("The paper's claims", columns, rows, _CAPTION)


def _cause(verdict: Verdict) -> str:
    differs = verdict.outcome not in ("agrees", "not tested")
    return f" Known cause: {verdict.claim.cause}" if differs and verdict.claim.cause else ""


def _evidence(study: Study, verdict: Verdict) -> str:
    metric, ratios = METRICS[verdict.claim.metric].title, verdict.ratios
    if verdict.outcome == "not tested":
        if verdict.claim.at_peak or verdict.claim.peak is not None:
            return f"The results so far show no peak of this figure to compare: {metric}."
        return "No results yet for the instances that it is about."
    if not ratios:
        return f"{metric} peaks at {_place(study, verdict.peak or 0)}."
    places = {ratio.x for ratio in ratios}
    where = f" at {_place(study, ratios[0].x)}" if len(places) == 1 else ""
    runs = sum({ratio.x: ratio.runs for ratio in ratios}.values())
    parts = [f"{metric}{where}, on {count(runs, 'instance')}: {_span(ratios)}."]
    if len(ratios) > max(verdict.as_claimed, 1):
        worst = min(ratios, key=lambda ratio: ratio.value)
        at = "" if where else f" at {_place(study, worst.x)}"
        parts.append(
            f"{verdict.as_claimed} of {len(ratios)} are in the paper's order; the lowest is "
            f"{worst.higher} over {worst.lower}{at}."
        )
    if any(ratio.lower_unfinished or ratio.higher_unfinished for ratio in ratios):
        parts.append("Some of the jobs did not finish.")
    elif verdict.outcome != "agrees" and verdict.claim.metric.endswith("seconds"):
        # A count does not depend on the program, so it tells the algorithm's share from ours.
        for counter in ("constraint_checks", "revisions"):
            if len(counted := same_ratios(study, verdict, counter)) == len(ratios):
                parts.append(f"In {METRICS[counter].title.lower()}: {_span(counted)}.")
    return " ".join(parts)


def _span(ratios: Sequence[Ratio]) -> str:
    values = sorted(ratio.value for ratio in ratios)
    least, most = ("∞" if math.isinf(v) else figure(v) for v in (values[0], values[-1]))
    return f"a ratio of {least}" if least == most else f"ratios of {least} to {most}"


def _place(study: Study, x: float) -> str:
    return f"{sweep} {numbers_text([x])}" if (sweep := swept(study)) else place_names(study)[x]
