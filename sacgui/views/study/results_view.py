"""A study's chart and tables."""

from dataclasses import replace

from PySide6.QtWidgets import QTabWidget

from sacgui.experiments.studies.contest import has_contest
from sacgui.experiments.studies.metrics import METRICS
from sacgui.experiments.studies.plan import AVERAGES, PLOTS, View
from sacgui.experiments.studies.study import Study
from sacgui.reports.charts import Chart
from sacgui.reports.study_answers import verdicts_table
from sacgui.reports.study_claims import claims_table
from sacgui.reports.study_pictures import chosen_chart, pair_of
from sacgui.reports.study_published import published_table
from sacgui.reports.study_views import jobs_table, summary_table
from sacgui.views.figures.live_chart import LiveChart
from sacgui.views.figures.table_view import TableView
from sacgui.views.forms.fields import check_box, choice, choose, set_choices
from sacgui.views.study.claims_view import ClaimsView
from sacgui.views.widgets.controls import column, frame, label, row, show_text


class ResultsView(QTabWidget):
    """Only the tab in front is kept up to date."""

    def __init__(self) -> None:
        super().__init__()
        self.figure = choice(
            "Show", "The figure to chart", ((m.title, name) for name, m in METRICS.items())
        )
        self.figure.setMinimumContentsLength(14)
        self.average = choice(
            "Average",
            "The mean comes with the least and the most; the median, with the quartiles",
            ((name.capitalize(), name) for name in AVERAGES),
        )
        self.log = check_box("Log scale", "Equal ratios take equal heights")
        names = ("Figures by instance", "Cactus plot", "Scatter plot")
        self.plot = choice("Plot", "What kind of chart to draw", zip(names, PLOTS, strict=True))
        self.up = choice("Up", "The method along the y axis")
        self.across = choice("Across", "The method along the x axis")
        for box in (self.plot, self.up, self.across):
            box.setMinimumContentsLength(14)
        self._pickers = frame("", row(self.up, label("against"), self.across, spacing=8))
        self._settings = View()
        """Those of the plan that have no field here."""
        self.chart = LiveChart()
        self.chart.lines_toggled.connect(self._note_hidden)
        self.claims = ClaimsView("The paper's claims")
        self.answers = ClaimsView("Which solver does better")
        self.published = TableView("Beside the paper")
        self._credit = label(role="muted", wrap=True)
        self.summary = TableView("Averages")
        self.jobs = TableView("Jobs")
        self._caption = label(role="muted", wrap=True)
        self._study: Study | None = None
        self._shown: object = None
        self.setDocumentMode(True)
        kinds = row(self.plot, self._pickers, None, self.log, spacing=8)
        page = column(kinds, self.chart, self._caption, margin=(12, 6))
        page.setStretch(1, 1)
        self.addTab(frame("surface", page), "Chart")
        self.addTab(self.summary, "Table")
        self.addTab(self.jobs, "Jobs")
        credit = column(self._credit, margin=(12, 6))
        self._paper = self.addTab(frame("surface", column(self.published, credit)), "Paper")
        self._claims = self.addTab(self.claims, "Claims")
        self._answers = self.addTab(self.answers, "Answers")
        for tab in (self._paper, self._claims, self._answers):
            self.setTabVisible(tab, False)
        self.setCornerWidget(frame("", row(self.figure, self.average, margin=(8, 2), spacing=8)))
        for signal in (
            self.figure.activated,
            self.average.activated,
            self.plot.activated,
            self.log.clicked,
            self.currentChanged,
        ):
            signal.connect(self._draw)
        for box in (self.up, self.across):
            box.activated.connect(self._choose_pair)

    @property
    def view(self) -> View:
        view = replace(
            self._settings,
            metric=self.figure.currentData(),
            average=self.average.currentData(),
            log=self.log.isChecked(),
            plot=self.plot.currentData(),
        )
        if (view.metric, view.plot) == (self._settings.metric, self._settings.plot):
            return view
        # The plan's ranges were chosen for another chart.
        return replace(view, style=replace(view.style, x_range=(), y_range=()))

    def show_view(self, view: View) -> None:
        choose(self.figure, view.metric)
        choose(self.average, view.average)
        self.log.setChecked(view.log)
        choose(self.plot, view.plot)
        self._settings = view

    def show_study(self, study: Study | None) -> None:
        self._study = study
        if study is not None:
            self.setTabVisible(self._paper, study.plan.published is not None)
            self.setTabVisible(self._claims, bool(study.plan.claims))
            self.setTabVisible(self._answers, has_contest(study.plan))
        self._draw()

    def current_chart(self) -> Chart:
        """The chart as it is on screen, or as it would be if its tab were in front."""
        assert self._study is not None
        chart, shown = chosen_chart(self._study, self.view), self.chart.chart
        return (
            replace(chart, hidden=shown.hidden)
            if chart.style == shown.style == "scatter"
            else chart
        )

    def _choose_pair(self) -> None:
        pair = (self.across.currentData(), self.up.currentData())
        self._settings = replace(self._settings, pair=pair)
        self._draw()

    def _note_hidden(self) -> None:
        chart = self.chart.chart
        if self._study is not None and chart.style != "scatter":
            methods = self._study.plan.methods
            hidden = tuple(methods[n].title for n in sorted(chart.hidden))
            self._settings = replace(self._settings, hidden=hidden)

    def _draw(self) -> None:
        study, view = self._study, self.view
        state = (study, study and study.done, view, self.currentIndex())
        if study is None or state == self._shown:
            return
        self._shown = state
        if self.currentWidget() is self.summary:
            self.summary.show_table(summary_table(study, view))
        elif self.currentWidget() is self.jobs:
            self.jobs.show_table(jobs_table(study, full=False))
        elif self.currentIndex() == self._claims:
            self.claims.show_table(claims_table(study))
        elif self.currentIndex() == self._answers:
            self.answers.show_table(verdicts_table(study))
        elif self.currentIndex() == self._paper:
            table, published = published_table(study), study.plan.published
            self.published.show_table(table)
            show_text(self._credit, f"{table.caption} {published.note}" if published else "")
        else:
            self._pickers.setVisible(view.plot == "scatter")
            for box, title in zip((self.across, self.up), pair_of(study, view), strict=True):
                set_choices(box, ((method.title, method.title) for method in study.plan.methods))
                choose(box, title)
            chart = chosen_chart(study, view)
            self.chart.show_chart(chart, keep_hidden=view.plot == "scatter")
            empty = study.done and not any(series.points for series in chart.series)
            show_text(self._caption, "No job has recorded this figure." if empty else chart.caption)
