"""Saving never loses what another program wrote, and writes the name that the user expects."""

import gzip
import os
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog

from sacgui.formats.files import load
from sacgui.views.menus.export import XCSP3_FILTERS
from sacgui.views.widgets.file_dialogs import with_suffix
from sacgui.workspace.files.recovery import Draft, Recovered
from sacgui.workspace.files.replacing import is_plain_xcsp3, loss_by_replacing
from sacgui.workspace.files.settings import Settings
from sacgui.workspace.files.watch import FileState, checksum

TEXT = """<instance format="XCSP3" type="CSP">
<variables><var id="x"> 0..3 </var><var id="y"> 0..3 </var></variables>
<constraints><intension> lt(x,y) </intension></constraints></instance>"""
THEIRS = TEXT.replace("lt(", "gt(")
XCSP2 = """<instance><presentation format="XCSP 2.1"/>
<domains nbDomains="1"><domain name="D" nbValues="2">0..1</domain></domains>
<variables nbVariables="1"><variable name="x" domain="D"/></variables>
<constraints nbConstraints="0"/></instance>"""


@pytest.fixture
def path(app, tmp_path):
    (tmp_path / "course").mkdir()
    path = tmp_path / "course" / "lesson.xml"
    path.write_text(TEXT)
    app.open(path)
    return path


def replace_by_renaming(path, text):
    path.with_suffix(".new").write_text(text)
    path.with_suffix(".new").replace(path)


def reading(said, press):
    """An answer that notes the question first."""

    def answer(box):
        said.append(box.text())
        next(b for b in box.buttons() if b.text().replace("&", "") == press).click()

    return answer


def test_each_change_of_the_file_is_offered_and_reloading_can_be_undone(app, path):
    offer = app.window.reload_offer
    app.keys("Ctrl+Shift+V")
    mine = app.network
    replace_by_renaming(path, THEIRS)
    app.wait_until(offer.text)
    assert "Another program has changed lesson.xml" in offer.text()
    app.click_text(offer, "Reload")
    app.settle()
    assert (app.constraints(), app.document.modified, offer.text()) == (["x > y"], False, "")
    app.window.edit.undo.trigger()
    assert app.network == mine and app.document.modified
    # The file that took the first one's place is watched too. Now it cannot be read.
    path.write_text(TEXT.replace("lt(x,y)", "lt(x,z)"))
    app.wait_until(offer.text)
    app.hit("Ctrl+Shift+R")
    assert app.network == mine and "line 3" in app.window.banner.text()
    assert app.workspace.storage.watch.state_before_saving(path) is FileState.CHANGED


def test_saving_asks_before_overwriting_even_a_change_of_the_same_size_and_date(app, path):
    app.keys("Ctrl+Shift+V")
    before = path.stat()
    path.write_text(THEIRS)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    said = []
    with app.answering("Save", reading(said, "Cancel")):
        app.window.close()
    with app.answering(path, reading(said, "Cancel"), QFileDialog.reject):
        app.keys("Ctrl+Shift+S")
    assert ["Another program has changed" in text for text in said] == [True, True]
    assert app.window.isVisible() and path.read_text() == THEIRS
    with app.answering("Overwrite"):
        app.keys("Ctrl+S")
    assert load(path) == app.network
    app.hit("Ctrl+Shift+V", "Ctrl+S")  # Its own saving is no change.
    replace_by_renaming(path, path.read_text())  # Nor is a new date alone.
    app.workspace.storage.watch.look()
    app.hit("Ctrl+Shift+V", "Ctrl+S")
    assert load(path) == app.network and not app.window.reload_offer.text()


def test_a_layout_is_saved_only_once_the_user_has_touched_it(app, path):
    app.canvas.grab()
    app.wait_until(lambda: app.document.positions)
    app.selection.select_variables(["x"])
    app.type_in(app.inspector.variables.name, "first")
    shown = app.document.positions["first"]
    app.hit("Ctrl+S")
    assert not load(path).positions and "<!--" not in path.read_text()
    app.hit("Ctrl+Shift+V", "Ctrl+S")
    assert load(path).positions["first"] == pytest.approx(shown, abs=1)


def test_the_network_of_a_deleted_file_counts_as_unsaved(app, path):
    offer, watch = app.window.reload_offer, app.workspace.storage.watch
    path.unlink()
    app.wait_until(offer.text)
    assert "deleted or moved" in offer.text() and app.document.modified
    replace_by_renaming(path, TEXT)
    app.wait_until(lambda: watch.state is FileState.UNCHANGED)
    assert not (offer.text() or app.document.modified)
    path.unlink()
    with app.answering("Save again"):
        app.keys("Ctrl+S")
    assert load(path) == app.network


def test_restored_work_knows_that_its_file_changed_meanwhile(start, home, tmp_path):
    (path := tmp_path / "lesson.xml").write_text(TEXT)
    (home / "recovery").mkdir(parents=True)
    Draft(home / "recovery" / "a.draft").write(Recovered(load(path), "t", path, checksum(path)))
    path.write_text(THEIRS)
    app = start()
    app.click_text(app.window.offer, "Restore")
    app.settle()
    assert "Another program" in app.window.reload_offer.text()


def test_save_as_starts_beside_the_file_and_asks_about_the_final_name(app, path, tmp_path):
    Settings().set("folder", str(tmp_path))
    (taken := path.with_name("exercise 2.1.xml")).write_text(THEIRS)
    said = []
    with app.answering("exercise 2.1", reading(said, "Cancel"), "exercise 2.2"):
        app.keys("Ctrl+Shift+S")
    assert "exercise 2.1.xml already exists" in said[0] and taken.read_text() == THEIRS
    assert app.document.path == path.with_name("exercise 2.2.xml")
    export = app.window.file.export
    export.aboutToShow.emit()
    with app.answering("exercise 2.2"):
        export.pictures.actions()[0].trigger()
    assert path.with_name("exercise 2.2.png").exists()


def test_what_a_file_cannot_keep_is_said_before_it_is_first_replaced(app, path):
    path.write_text(f'<!DOCTYPE instance [<!ATTLIST var note CDATA "n">]>{TEXT}')
    app.open(path)
    said = []
    with app.answering(reading(said, "Overwrite")):
        app.keys("Ctrl+S")
    app.hit("Ctrl+Shift+V", "Ctrl+S")
    assert "DOCTYPE" in said[0] and len(load(path).variables) == 3
    path.write_text(XCSP2)
    app.open(path)
    said = []
    with app.answering(path, reading(said, "Cancel"), QFileDialog.reject):
        app.keys("Ctrl+S")
    assert "XCSP 2" in said[0] and "relations" in said[0] and path.read_text() == XCSP2


@pytest.mark.parametrize(
    ("data", "kind", "plain"),
    [
        (TEXT.encode(), "", True),
        (TEXT.encode("utf-16"), "", True),
        (f"<!-- {'<presentation> ' * 2000} -->{TEXT}".encode(), "", True),
        (gzip.compress(TEXT.encode(), compresslevel=0), "", False),
        (f'<!-- <instance format="XCSP3"> -->{XCSP2}'.encode(), "XCSP 2", False),
        (gzip.compress(XCSP2.encode()), "XCSP 2", False),
        (b"c graph\np edge 2 1\ne 1 2\n", "DIMACS", False),
        (b"<CSPIF></CSPIF>", "AIspace", False),
        (b"\xff\x00", "", False),
    ],
    ids=range(9),
)
def test_a_format_is_told_by_content(tmp_path, data, kind, plain):
    (path := tmp_path / "file.xml").write_bytes(data)
    loss = loss_by_replacing(path)
    assert (kind in loss, bool(loss), is_plain_xcsp3(path)) == (True, bool(kind), plain)


@pytest.mark.parametrize(
    ("typed", "chosen", "written"),
    [
        ("exercise 2.1", 0, "exercise 2.1.xml"),
        ("v1.final", 1, "v1.final.lzma"),
        ("plain", 0, "plain.xml"),
        ("dot.", 0, "dot.xml"),
        *((name, 0, name) for name in ("a.XML", "a.xcsp3", "a.xml.gz", "a.pdf")),
    ],
)
def test_a_name_gets_a_suffix_unless_it_has_a_format_s(typed, chosen, written):
    filters = XCSP3_FILTERS
    assert with_suffix(Path(typed), filters.split(";;")[chosen], filters) == Path(written)
