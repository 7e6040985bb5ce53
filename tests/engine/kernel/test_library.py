"""The compiled kernel's cache, and what goes wrong in a first compile."""

import os
import platform
import subprocess
import sys

import platformdirs
import pytest

import sacgui
from sacgui.engine.kernel import cache, image, library, units
from sacgui.engine.kernel.dialect import is_checked
from sacgui.engine.kernel.routines import layers, matrices, words
from sacgui.engine.kernel.state import State
from sacgui.engine.propagators import table
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.model.errors import SacguiError
from tests.engine.networks import written


def unit_files():
    folder = cache.Cache()
    return {unit: folder.file_of_unit(unit) for unit in units.all_units()}


def file_of_all():
    return cache.Cache().file_of_all(units.all_units())


@pytest.fixture
def cold(tmp_path, monkeypatch):
    """An empty cache, and a compiler that hands back the real build. Gives the list of compiles."""
    library.warm_up()
    builds, compiles = library._builds(units.all_units(), lambda: None), []
    monkeypatch.setenv("SACGUI_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(library, "_loaded", [])

    def compile_(names, *_):
        compiles.append(names)
        return {unit: builds[unit] for unit in names}

    monkeypatch.setattr(library, "_compile", compile_)
    return compiles


def restart():
    library._loaded.clear()
    library.warm_up()


def test_it_compiles_once_and_again_when_the_cache_is_damaged(cold):
    restart()
    restart()
    assert cold == [units.all_units()]
    for path in (file_of_all(), cache.Cache().file_of_unit(table.__name__)):
        path.write_bytes(path.read_bytes()[:-9])
    restart()
    restart()
    assert cold[1:] == [[table.__name__]]


def test_it_runs_when_the_cache_cannot_be_written(cold, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    restart()
    assert library.kernel().propagate


def solved_in_the_kernel():
    network = written(dict.fromkeys("xyz", "1..3"), "x < y", "y < z")
    return sacgui.solve(network, "auto").solution == {"x": 1, "y": 2, "z": 3}


def test_llvm_loads_the_kernel_where_an_image_cannot_run(monkeypatch):
    monkeypatch.setattr(library, "_loaded", [])
    monkeypatch.setattr(image, "load", lambda *_: None)
    assert library.kernel()._engine is not None
    assert solved_in_the_kernel()


def test_llvm_finds_the_routines_of_an_image(monkeypatch):
    monkeypatch.setattr(library, "_loaded", [])
    library.warm_up()
    monkeypatch.setattr(image, "load", lambda *_: None)
    assert solved_in_the_kernel()


def test_the_cache_is_in_the_systems_folder_for_caches(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cache.usual_folder() == platformdirs.user_cache_dir("sacgui")
    monkeypatch.delenv("XDG_CACHE_HOME")
    assert cache.usual_folder() == platformdirs.user_cache_dir("sacgui")


def test_other_object_files_are_left_to_llvm(cold, monkeypatch):
    assert image.link([b"\xcf\xfa\xed\xfe" + bytes(60)]) is None
    monkeypatch.setattr(image, "link", lambda _: None)
    restart()
    assert library.kernel()._engine is not None


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="no image")
def test_the_kernel_is_loaded_as_an_image():
    assert library.kernel()._engine is None


def stale_units(change):
    before, together = unit_files(), file_of_all()
    change()
    after = unit_files()
    assert file_of_all() != together
    return {unit.rpartition(".")[2] for unit in before if before[unit] != after[unit]}


def test_the_key_follows_a_constant_from_the_model(monkeypatch):
    assert stale_units(lambda: monkeypatch.setattr(matrices, "STAR", 5)) == {"matrices"}


def test_the_key_follows_an_inline_function_into_its_callers(monkeypatch):
    other = words.clear_bit.__code__
    stale = stale_units(lambda: monkeypatch.setattr(words.set_bit, "__code__", other))
    assert {"matrices", "lanes"} <= stale
    assert "unit_propagation" not in stale


def test_the_key_follows_the_fields_of_a_struct(monkeypatch):
    stale = stale_units(lambda: monkeypatch.setattr(State, "fields", {"a": int, **State.fields}))
    assert {"domains", "table"} <= stale
    assert "unit_propagation" not in stale


def test_the_checked_build_has_keys_of_its_own(monkeypatch):
    other = "0" if is_checked() else "1"
    assert len(stale_units(lambda: monkeypatch.setenv("SACGUI_CHECKED", other))) == len(
        units.all_units()
    )


def test_stop_interrupts_a_compile(tmp_path, monkeypatch):
    monkeypatch.setenv("SACGUI_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(library, "_loaded", [])
    control = Control()
    with pytest.raises(StoppedError):
        library.warm_up(control, announce=control.stop)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("executable", ["no-such-python", "", None])
def test_a_compiler_that_cannot_be_started_is_reported(executable, tmp_path, monkeypatch):
    monkeypatch.setenv("SACGUI_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sys, "executable", executable and str(tmp_path / executable))
    with pytest.raises(SacguiError, match="the engine could not be compiled"):
        library.load([table.__name__], lambda: None)


def test_a_users_file_named_like_one_of_pythons_does_not_stop_the_compiler(tmp_path, monkeypatch):
    (tmp_path / "encodings.py").write_text("raise SystemExit")
    monkeypatch.setenv("SACGUI_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    loaded = library.load([layers.__name__], lambda: None)
    assert loaded.address_of(layers.list_edges)


def test_the_compiler_gets_the_strings_of_the_search_path(tmp_path, monkeypatch):
    """The compiler that is started here does nothing, which is reported too."""
    monkeypatch.setenv("SACGUI_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sys, "path", [tmp_path, b"bytes", *sys.path, "last"])
    given, start = [], subprocess.Popen

    def idle(command, **keywords):
        given.extend(keywords["env"]["SACGUI_BUILD_PATH"].split(os.pathsep))
        return start([sys.executable, "-S", "-c", ""], **keywords)

    monkeypatch.setattr(subprocess, "Popen", idle)
    with pytest.raises(SacguiError, match="ended without compiling it"):
        library.load([table.__name__], lambda: None)
    assert given[-1] == "last"
    assert str(tmp_path) not in given
