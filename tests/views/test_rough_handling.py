import gc
import json
import os
import random
import subprocess
import sys
import weakref

import pytest
from pyqtgraph import Point
from PySide6.QtCore import QCoreApplication, QEvent, QObject, QPoint, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QMenu, QMessageBox, QPushButton

from sacgui.engine.catalogue.registry import ALGORITHMS, SOLVERS
from sacgui.experiments.generators.families import generate
from sacgui.formats.examples import examples
from sacgui.formats.files import dumps, load, loads
from sacgui.views.shell.crash_dialog import CrashDialog
from sacgui.views.theme import theme
from sacgui.workspace.files.settings import Settings
from tests.views.driver import LEFT, PLAIN


def edited(app):
    app.open_example("first-steps")
    app.keys("Ctrl+Shift+V")
    return app.network


def test_a_name_that_promises_another_format_is_questioned(app, tmp_path):
    network, path = edited(app), tmp_path / "net.pdf"
    with app.answering(path, "No"):
        app.keys("Ctrl+S")
    assert not path.exists()
    with app.answering(path, "Yes"):
        app.keys("Ctrl+S")
    assert load(path).variables == network.variables


def drafts(home):
    return list(home.glob("recovery/*.draft"))


HUNTING = "SACGUI_MONKEYS" in os.environ
"""Then moves race with the work of earlier ones, so that no two runs are the same."""


def monkey_moves(app, rng):
    window, bench, run, edit = app.window, app.bench, app.window.run, app.window.edit
    actions = [
        *(
            run.run,
            run.step,
            run.pause,
            run.stop,
            run.reset,
        ),
        *run.timeline.actions(),
        *run.by_hand.actions(),
        *(edit.undo, edit.redo, edit.add_variable, edit.add_constraint, edit.duplicate),
        *(edit.delete, edit.select_all, edit.arrange, edit.adopt, *run.step_actions.values()),
        *window.view.zoom,
    ]

    def point():
        view, network = bench.last_view, app.composer.network
        anywhere = QPoint(rng.randrange(view.width()), rng.randrange(view.height()))
        if view is not app.canvas or view.message() or rng.random() < 0.3:
            return anywhere
        centre = view.shapes().centre(rng.randrange(len(network.variables)))
        return app.pixel(view, centre) + QPoint(rng.randint(-25, 25), rng.randint(-25, 25))

    def mouse():
        if view := bench.current_view():
            start, end = point(), point()
            view.setFocus()
            if rng.random() < 0.15:
                QTest.mouseDClick(view, LEFT, PLAIN, start)
                return
            QTest.mousePress(view, LEFT, PLAIN, start)
            if rng.random() < 0.4:
                QTest.mouseMove(view, start := end)
            if rng.random() < 0.2:
                rng.choice(actions).trigger()
            QTest.mouseRelease(view, LEFT, PLAIN, start)

    def inspector():
        controls = [
            *app.inspector.findChildren(QPushButton),
            *app.inspector.findChildren(QComboBox),
        ]
        if usable := [c for c in controls if c.isVisible() and c.isEnabled()]:
            control = rng.choice(usable)
            if isinstance(control, QComboBox):
                app.choose(control, control.itemText(rng.randrange(control.count())))
            else:
                app.click(control)

    def typing():
        if app.inspector.variables.isVisible():
            text = rng.choice(["1..4", "0 1", "a b", "7", " ", "1..40", "<b>"])
            app.type_in(app.inspector.variables.domain, text, enter=rng.random() < 0.5)

    def another():
        if rng.random() < 0.3:
            rng.choice([window.file.new, window.file.close_file]).trigger()
        else:
            app.workspace.storage.open(rng.choice(examples()[:4]).path, example=True)

    return {
        lambda: rng.choice(actions).trigger(): 12,
        run.run.trigger: 2,
        mouse: 8,
        inspector: 5,
        typing: 2,
        another: 0.6,
        lambda: bench.show_tab(rng.choice([0, 0, 0, 1, 2, 3])): 1.5,
        lambda: bench.outline.tabs.setCurrentIndex(rng.randrange(3)): 1,
        lambda: bench.outline.list.setCurrentIndex(
            bench.outline.list.model().index(rng.randrange(4))
        ): 1,
        lambda: (
            run.picker.isEnabled() and run.picker.choose(rng.choice([*ALGORITHMS, *SOLVERS]))
        ): 1,
        lambda: run.speed.setValue(rng.choice([0, 5, 6, 6])): HUNTING,
        lambda: app.keys(rng.choice(["Down", "Right", "Left", "Esc"])): 2,
    }


@pytest.mark.parametrize("seed", range(int(os.environ.get("SACGUI_MONKEYS", 2))))
def test_random_actions_never_crash_hang_or_lose_an_edit(app, seed):
    rng, history, states = random.Random(seed), app.document.history, {}
    app.open_example("first-steps")
    moves = monkey_moves(app, rng)

    def answer():
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            box.button(rng.choice([box.StandardButton.Discard, box.StandardButton.Cancel])).click()
        elif box:
            box.reject()

    timer = QTimer(app.window, interval=1)
    timer.timeout.connect(answer)
    timer.start()
    app.document.opened.connect(states.clear)
    history.indexChanged.connect(lambda index: states.update({index: app.network}))
    for _ in range(350):
        rng.choices(list(moves), list(moves.values()))[0]()
        if HUNTING:
            QApplication.processEvents()
        else:
            if app.workspace.timeline.playing:
                app.workspace.timeline.seek(0)
            app.settle()
    app.window.run.stop.trigger()
    app.workspace.finish_typing.emit()
    app.settle()
    timer.stop()
    for index, network in [(i, n) for i, n in states.items() if 0 < i <= history.count()]:
        history.setIndex(index)
        assert app.network is network
        assert set(loads(dumps(network)).variables) == set(network.variables)


def test_closing_in_mid_run_joins_every_thread(app):
    app.open(generate("queens", {"size": 30}))
    app.window.run.sheet.fields["all"].setChecked(True)
    app.window.run.picker.choose("fc")
    app.press(app.window.run.run)
    app.wait_until(lambda: app.execution.trace.counters.nodes)
    app.keys("Ctrl+Q")
    app.wait_until(lambda: not app.window.isVisible())
    assert not any(worker.busy for worker in app.workspace.workers())


def test_unsaved_work_is_asked_about(app, tmp_path):
    network = edited(app)
    with app.answering("Cancel"):
        app.window.close()
    with app.answering("Cancel"):
        app.open_example("queens")
    assert app.window.isVisible()
    assert app.network is network
    with app.answering("Save", tmp_path / "kept.xml"):
        app.window.close()
    app.wait_until(lambda: not app.window.isVisible())
    assert load(tmp_path / "kept.xml") == network


@pytest.mark.parametrize(
    ("broken", "error"),
    [
        ("os.fsync", OSError(28, "No space left")),
        ("os.open", PermissionError(13, "Denied")),
    ],
    ids=["full disk", "read-only folder"],
)
def test_a_failed_save_keeps_the_file_the_work_and_the_window(app, monkeypatch, broken, error):
    def fail(*_, **__):
        raise error

    app.open(generate("queens", {"size": 4}))
    before = app.document.path.read_bytes()
    app.keys("Ctrl+Shift+V")
    with monkeypatch.context() as patch, app.answering("Save"):
        patch.setattr(broken, fail)
        app.window.close()
    assert error.strerror.lower() in app.window.banner.text()
    assert app.window.isVisible()
    assert app.document.modified
    assert app.document.path.read_bytes() == before


def test_work_is_offered_back_after_a_kill(start, home):
    script = """
import gc, os, time
gc.disable()
from sacgui.model.network import Network
from sacgui.views.application import open_window, start_qt
from sacgui.workspace.files.settings import state_folder
application, window = start_qt(), open_window()
window.workspace.compiler.shutdown()
window.workspace.document.open(Network(name="lesson"))
window.workspace.editor.add_variable((40, 50))
while not list(state_folder().glob("recovery/*.draft")):
    application.processEvents()
    time.sleep(0.005)
os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9
    app = start()
    assert "lesson" in app.window.offer.text()
    app.click_text(app.window.offer, "Restore")
    app.settle()
    assert app.network.positions == {"x": (40, 50)}
    assert app.document.modified
    app.close()
    assert not drafts(home)


def test_two_copies_keep_out_of_each_others_way(start, home, tmp_path):
    first = start()
    edited(first)
    first.wait_until(lambda: drafts(home))
    second = start()
    assert not second.window.offer.text()
    second.open(generate("queens", {"size": 4}))
    second.close()
    assert len(drafts(home)) == 1
    first.close()
    assert Settings().recent_files() == [tmp_path / "network.xml"]


@pytest.mark.parametrize("content", [b"\0\xff", b'{"version": 99, "title": "t", "path": null}\n'])
def test_an_unreadable_draft_is_explained_and_can_be_discarded(start, home, content):
    (home / "recovery").mkdir(parents=True)
    (home / "recovery" / "old.draft").write_bytes(content)
    app = start()
    assert "damaged" in app.window.offer.text() or "newer" in app.window.offer.text()
    app.click_text(app.window.offer, "Discard")
    assert not drafts(home)


def test_choices_and_docks_are_remembered(start):
    first = start()
    first.window.run.picker.choose("sac3")
    first.window.run.sheet.fields["heuristic"].setCurrentText("fifo")
    first.window.view.docks["outline"].trigger()
    first.window.view.themes["dark"].trigger()
    first.close()
    theme().apply("light")
    second = start()
    second.open_example("first-steps")
    outcome = second.run()
    assert (outcome.algorithm, outcome.options.heuristic, theme().mode) == ("sac3", "fifo", "dark")
    assert not second.bench.outline.isVisible()


_WRONG = {"recent": [1], "theme": "x", "options": {"k": 1e99, "timeout": []}, "hidden": [[]]}


@pytest.mark.parametrize(
    "content",
    ["{", "[]", json.dumps({"version": 1, "geometry": "zz01", "algorithm": "?", **_WRONG})],
    ids=["cut", "list", "wrong values"],
)
def test_damaged_settings_give_the_defaults(start, home, content):
    home.mkdir()
    (home / "settings.json").write_text(content)
    app = start()
    app.open_example("first-steps")
    assert app.run().algorithm == "sac"


def test_newer_settings_are_ignored_and_kept(start, home):
    home.mkdir()
    (home / "settings.json").write_text(content := '{"version": 99, "algorithm": "ac3"}')
    app = start()
    assert "newer" in app.window.banner.text()
    assert app.window.run.picker.entry.name == "sac"
    app.close()
    assert (home / "settings.json").read_text() == content


def test_an_unwritable_state_folder_only_warns(start, home):
    home.write_text("a file where the folder should be")
    app = start()
    edited(app)
    app.wait_until(app.window.banner.text)
    assert "cannot be kept safe" in app.window.banner.text()
    assert app.run().status == "consistent"


def test_an_unexpected_error_shows_its_details_and_the_work_stays(app, monkeypatch):
    network, dialog = edited(app), CrashDialog(app.window)
    monkeypatch.setattr(sys, "excepthook", dialog.report)
    monkeypatch.setattr("sacgui.workspace.running.execution.enforce", lambda *_, **__: 1 / 0)
    app.run()
    app.wait_until(dialog.isVisible)
    app.click(dialog.copy)
    assert "ZeroDivisionError" in QGuiApplication.clipboard().text()
    assert app.network is network
    assert app.window.run.run.isEnabled()


def lasting_objects():
    """Less the points in a cache of the plotting library, which has a bound."""

    def cached(thing):
        return type(thing) is Point or (type(thing) is tuple and Point in map(type, thing))

    return sum(not cached(thing) for thing in gc.get_objects())


def test_many_runs_hold_on_to_nothing(app):
    app.open_example("queens")
    traces, sizes = [], []
    # The first ten make the charts and their lines for earlier runs.
    for number in range(31):
        traces.append(weakref.ref(app.run().trace))
        if number in (10, 30):
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            gc.collect()
            sizes.append((len(app.window.findChildren(QObject)), lasting_objects()))
    assert sum(trace() is not None for trace in traces) == 1
    assert sizes[1][0] - sizes[0][0] < 10  # A timer may be in flight; a leak would add twenty.
    assert sizes[1][1] - sizes[0][1] < 80


def test_every_menu_has_an_owner_that_will_delete_it(start):
    before, app = set(QApplication.topLevelWidgets()), start()
    app.open_example("first-steps")
    app.run()
    menus = [w for w in set(QApplication.topLevelWidgets()) - before if isinstance(w, QMenu)]
    assert app.bench.progress.charts and menus and all(menu.parent() for menu in menus)
