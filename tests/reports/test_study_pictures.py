from dataclasses import replace
from math import inf

import pytest

from sacgui.experiments.chart_style import ChartStyle
from sacgui.experiments.studies.instances import Generator
from sacgui.experiments.studies.plan import View
from sacgui.experiments.studies.results import ResultsFile
from sacgui.experiments.studies.study import Study
from sacgui.reports.axes import chart_axes, placed
from sacgui.reports.charts import Chart
from sacgui.reports.study_pictures import cactus_chart, scatter_chart
from sacgui.reports.study_report import study_report
from sacgui.reports.svg import to_svg
from tests.experiments.tasks import small_plan


@pytest.fixture
def study(tmp_path):
    """Five instances. AC times out on the third and SAC1 crashes on the fourth."""
    plan = small_plan(instances=Generator("random", seeds=5))
    file = ResultsFile(tmp_path)
    file.open()
    times = {"ac": [5, 1, 60, 2, 0], "sac1": [3, 4, 9, None, 1]}
    for job in Study(plan, tmp_path).jobs:
        seconds = times[job.method.name][job.instance.seed]
        row = job.row({60: "timeout", None: "crashed"}.get(seconds, "consistent"))
        file.append(replace(row, figures={} if seconds is None else {"seconds": seconds}))
    return Study(plan, tmp_path)


def test_a_cactus_sorts_the_finished_jobs_and_counts_the_others(study):
    chart = cactus_chart(study, View())
    assert {each.label: [point[:2] for point in each.points] for each in chart.series} == {
        "AC (1 unfinished)": [(1, 0), (2, 1), (3, 2), (4, 5)],
        "SAC1 (1 unfinished)": [(1, 1), (2, 3), (3, 4), (4, 9)],
    }
    assert max(chart.span) == 5


@pytest.mark.parametrize("log", [False, True])
def test_a_scatter_puts_unfinished_jobs_beyond_every_figure(study, log):
    chart = scatter_chart(study, View(log=log, pair=("SAC1", "AC")))
    solid, hollow = ([point[:2] for point in each.points] for each in chart.series)
    assert (solid, hollow) == ([(3, 5), (4, 1), (1, 0)], [(9, inf), (inf, 2)])
    assert "AC is lower on 2 (below the diagonal) and SAC1 on 1" in chart.caption
    assert ("1 instance with a zero" in chart.caption) == log
    x, y = chart_axes(chart, 80)
    top, right = placed(chart, y)[1]
    assert x == y
    assert (top.y, "unfinished") == (right.x, "unfinished") == y.ticks[-1]
    assert top.x < right.x
    assert to_svg(chart).count("stroke-dasharray") == 2


def test_a_full_report_has_no_hidden_line_and_keeps_the_look_of_its_chart(study):
    style = ChartStyle("column", title=False, greyscale=True, y_range=(0.5, 70))
    page = study_report(study, View(hidden=("AC",), style=style)).page()
    figures, cactus = (block for block in page.blocks if isinstance(block, Chart))
    assert [[n for n, _ in chart.shown()] for chart in (figures, cactus)] == [[1], [1]]
    assert figures.look == replace(style, width="screen", title=True)
    assert cactus.look == replace(figures.look, y_range=())
