from dataclasses import replace

import pytest

import sacgui
from sacgui.experiments.generators import generate
from sacgui.experiments.studies.contest import has_contest
from sacgui.experiments.studies.plan_file import load_plan, ready_plans

PLANS = {name: load_plan(path) for name, path in ready_plans().items()}


def said(plan):
    return {(claim.text, claim.cause) for claim in plan.claims}


@pytest.mark.parametrize("name", [name for name in PLANS if not name.endswith("-quick")])
def test_each_has_a_quick_version_with_the_same_published_figures(name):
    full, quick = PLANS[name], PLANS[f"{name}-quick"]
    assert (quick.title, quick.paper) == (f"{full.title} (quick)", full.paper)
    assert quick.methods == full.methods
    solver_alone = name.startswith(("ternary", "bessiere2003-figure2", "bessiere2003-figure3"))
    assert quick.view.metric == full.view.metric == "sat_" * solver_alone + "cpu_seconds"
    assert (quick.claims or has_contest(quick)) and said(quick) <= said(full)
    if has_contest(full):
        assert quick.instances == full.instances and quick.limits.seconds < full.limits.seconds
    elif not full.published:
        fewer = {key: getattr(quick.instances, key) for key in ("values", "seeds", "first_seed")}
        assert quick.instances == replace(full.instances, **fewer)
    if full.published:
        assert list(full.published.entries) == [m.name for m in full.instances.members]
        assert all(full.published.entries[k] == v for k, v in quick.published.entries.items())
        assert all(member in full.instances.members for member in quick.instances.members)


@pytest.mark.parametrize(("table", "generated"), [(3, 4), (6, 8)])
def test_generated_instances_have_the_published_sizes_and_ac_closures(table, generated):
    plan = PLANS[f"bessiere2010-table{table}"]
    instances = plan.instances.listed()
    assert len(instances) == generated
    for instance in instances:
        result = sacgui.enforce(instance.load(), "ac")
        paper = plan.published.entries[instance.member].figures
        assert (result.values, result.removed) == (paper["values"], paper["removed_by_ac"])


def test_table_5_has_the_order_that_gives_the_papers_checks(corpus):
    plan = PLANS["bessiere2010-table5"]
    method = next(method for method in plan.methods if method.title == "SAC-SDS")
    result = method.run(sacgui.load(corpus / "paper" / "scen5.xml.lzma"))
    paper = plan.published.entries["scen5"].figures["singleton_checks"]
    assert result.singleton_checks == paper["SAC-SDS"]


def test_sac_sds_warns_of_lifo_and_keeps_its_closure_backwards():
    network = generate("golomb", {"length": 11, "marks": 5})
    plain, backwards, lifo = (
        sacgui.enforce(network, "sac-sds", **options)
        for options in ({}, {"backwards": True}, {"heuristic": "lifo"})
    )
    assert plain.domains == backwards.domains and not backwards.notices
    assert plain.trace.log["value"].tolist() != backwards.trace.log["value"].tolist()
    assert "many times more checks" in lifo.notices[0]


@pytest.mark.parametrize("name", [name for name in PLANS if PLANS[name].published])
def test_no_claim_demands_more_than_the_papers_own_figures_show(name):
    plan = PLANS[name]
    for claim in plan.claims:
        higher = claim.higher or {method.title for method in plan.methods} - set(claim.lower)
        rows = (
            entry.figures.get(claim.metric, {})
            for instance, entry in plan.published.entries.items()
            if instance in (claim.instances or [instance])
        )
        pairs = [
            (row.get(low), row.get(high)) for row in rows for low in claim.lower for high in higher
        ]
        held = [a < b for a, b in pairs if {type(a), type(b)} <= {int, float}]
        assert sum(held) >= claim.share * len(held) - 1e-9, claim.text
