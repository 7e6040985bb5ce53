from dataclasses import replace

import pytest

from sacgui.experiments.methods import Method
from sacgui.experiments.studies.claims import Claim
from sacgui.experiments.studies.instances import Generator
from sacgui.experiments.studies.results import ResultsFile
from sacgui.experiments.studies.study import Study
from sacgui.experiments.studies.verdicts import verdicts
from sacgui.model.errors import InputError
from sacgui.reports.study_claims import claims_sentence, claims_table
from tests.experiments.tasks import small_plan

SIZES = (4, 5, 6, 7)
METHODS = (Method("solver", "mac", label="A"), Method("solver", "fc", label="B"))


def study_with(folder, times, **claim):
    """`times` has A's and B's at each size. A negative one timed out, and None has not run."""
    plan = small_plan(
        instances=Generator("queens", {}, "size", SIZES),
        methods=METHODS,
        claims=(Claim("Said.", **claim),),
    )
    file = ResultsFile(folder)
    file.open()
    for job, time in zip(Study(plan, folder).jobs, sum(times, ()), strict=False):
        if time is not None:
            row = job.row("timeout" if time < 0 else "satisfiable")
            counts = {"constraint_checks": len(times), "revisions": int(job.method.title == "A")}
            file.append(replace(row, figures={"cpu_seconds": abs(time)} | counts))
    return Study(plan, folder)


A = {"lower": ("A",)}
HILL = [(1, 1), (2, 9), (3, 6), (1, 1)]


@pytest.mark.parametrize(
    ("times", "claim", "outcome"),
    [
        ([(1, 2), (1, 3)], A, "agrees"),
        ([(2, 1), (1, 3)], A, "disagrees"),
        ([(2, 1), (1, 3), (1, 3)], A, "partly agrees"),
        ([(2, 1), (1, 3), (1, 3)], A | {"share": 0.6}, "agrees"),
        ([(2, 1), (1, 3)], A | {"between": (5, 9)}, "agrees"),
        ([(1, 1.02)], A, "undecided"),
        ([(1, 2)], A | {"factor": (1.7,)}, "agrees"),
        ([(1, 1.2)], A | {"factor": (1.7, 10)}, "partly agrees"),
        ([(1, 20)], A | {"factor": (1.7, 10)}, "partly agrees"),
        ([(1, -2)], A, "agrees"),
        ([(1, -2)], A | {"factor": (3, 10)}, "undecided"),
        ([(-1, 2)], A, "undecided"),
        ([(-2, 1)], A, "disagrees"),
        ([(2, -1)], A, "undecided"),
        ([(1, None)], A, "not tested"),
        (HILL, A | {"at_peak": True, "factor": (4.5,)}, "agrees"),
        (HILL[:2], A | {"at_peak": True}, "not tested"),
        (HILL[1:], A | {"at_peak": True}, "not tested"),
        (HILL, {"peak": 5}, "agrees"),
        (HILL, {"peak": 6}, "partly agrees"),
        (HILL, {"peak": 7}, "disagrees"),
        (HILL, {"peak": 9}, "not tested"),
    ],
)
def test_the_verdict_follows_from_the_results(tmp_path, times, claim, outcome):
    (verdict,) = verdicts(study_with(tmp_path, times, **claim))
    assert verdict.outcome == outcome


def test_the_words_give_the_figures_behind_a_verdict(tmp_path):
    study = study_with(tmp_path, [(2, 1), (1, 3)], **A)
    assert claims_sentence(study) == "Of the paper's 1 claim, 1 contradicted"
    assert claims_table(study).rows[0][2] == (
        "CPU time, on 2 instances: ratios of 0.500 to 3. "
        "1 of 2 are in the paper's order; the lowest is B over A at size 4. "
        "In constraint checks: a ratio of 1."  # B makes no revisions, so those are not compared.
    )


@pytest.mark.parametrize(
    ("times", "shown"), [((1, 2), False), ((2, 1), True), ((1, 1), True), ((1, None), False)]
)
def test_a_known_cause_stands_beside_a_verdict_that_differs(tmp_path, times, shown):
    study = study_with(tmp_path, [times], cause="Ours is in Python.", **A)
    assert claims_table(study).rows[0][2].endswith(" Known cause: Ours is in Python.") == shown


@pytest.mark.parametrize(
    "claim",
    [
        {},
        {"lower": ("C",)},
        {"lower": ("A", "B")},
        A | {"factor": (3, 2)},
        A | {"instances": ("x",)},
    ],
)
def test_a_claim_that_cannot_be_judged_is_refused(tmp_path, claim):
    with pytest.raises(InputError):
        study_with(tmp_path, [], **claim)
