import pytest

from sacgui.engine.catalogue.options import Options
from sacgui.experiments.methods import Method
from sacgui.experiments.studies.instances import Folder
from sacgui.experiments.studies.plan import Limits, View
from sacgui.experiments.studies.plan_file import load_plan, ready_plans, save_plan
from sacgui.model.errors import InputError
from tests.experiments.tasks import small_plan

GOOD = """version = 1
[instances]
generator = "random"
sweep = "tightness"
values = [0.1, 0.2]
[limits]
seconds = 5
[[methods]]
algorithm = "sac1"
"""


def test_everything_survives_saving(tmp_path):
    methods = (
        Method("algorithm", "sac3", Options(ac="ac2001", heuristic="fifo", merge=True), 'a "b"'),
        Method("solver", "sat", Options(encoding="k-ac", k=0)),
        Method("encoding", "mixed", Options(thresholds=(10, 2.5))),
    )
    view = View("removed", "median", False)
    plan = small_plan(
        methods=methods, limits=Limits(0.5, 700), view=view, note="é\n\\", measure_memory=True
    )
    save_plan(plan, tmp_path / "plan.toml")
    assert load_plan(tmp_path / "plan.toml") == plan


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_plan_opens_in_any_encoding(tmp_path, encoding, newline):
    path, notices = tmp_path / "plan.toml", []
    path.write_text(f'title = "Étude à 5 €"\n{GOOD}', encoding, newline=newline)
    plan = load_plan(path, notices)
    assert (plan.title, plan.instances.values) == ("Étude à 5 €", (0.1, 0.2))
    assert ["Windows-1252" in notice for notice in notices] == [True] * (encoding == "cp1252")


def test_a_folder_keeps_an_accent_typed_as_two_characters(tmp_path):
    plan = small_plan(instances=Folder(tmp_path / "e\u0301tudes"))
    save_plan(plan, tmp_path / "plan.toml")
    assert load_plan(tmp_path / "plan.toml") == plan


def test_a_folder_beside_the_plan_moves_with_it(tmp_path):
    (tmp_path / "old").mkdir()
    save_plan(
        small_plan(instances=Folder(tmp_path / "old/files", "*.col", 3)), tmp_path / "old/p.toml"
    )
    (tmp_path / "old").rename(tmp_path / "new")
    assert load_plan(tmp_path / "new/p.toml").instances == Folder(
        tmp_path / "new/files", "*.col", 3
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 4", "has version 4"),
        ("version = 1", 'version = "1"', 'write version = 3, not version = "1"'),
        ("version = 1", "version = 1.0", "write version = 3, not version = 1.0"),
        ("version = 1", "version = true", "write version = 3, not version = true"),
        ("seconds = 5", 'seconds = "5"', r'in \[limits\], seconds must be a number, not "5"'),
        ("[[methods]]", "[methods]", r"each headed \[\[methods\]\]"),
        ('[[methods]]\nalgorithm = "sac1"', "", r"no \[\[methods\]\]"),
        ('"random"', "“random”", "straight quotes"),
        ('generator = "random"', 'folder = "C:\\data"', "with / in place of"),
        (GOOD[GOOD.index("gen") : GOOD.index("[lim")], 'folder = "C:\\temp"\n', "an escape"),
        ('"random"', '"random"\nfirst_seed = -1', r"in \[instances\], first_seed is wrong"),
        ("[0.1, 0.2]", '"0.1 or 0.2"', r"in \[instances\], values is wrong"),
        ("values = [0.1, 0.2]", "", "sweep needs values"),
        ('"sac1"', '"sac1"\n[[methods]]\nsolver = "sac1"', "in method 2, "),
        ("version = 1", "", "must begin with version"),
        ("[limits]", "[limits", "line 6"),
        ("seconds = 5", "second = 5", "no key second"),
        ("seconds = 5", "seconds = true", "must be a number"),
        ("seconds = 5", "seconds = nan", r"in \[limits\], seconds is wrong"),
        ("seconds = 5", "megabytes = 0", r"in \[limits\], megabytes is wrong"),
        ("seconds = 5", '[chart]\nmetric = "joy"', r"in \[chart\], .* no metric joy"),
        ('"random"', '"rnd"', "no generator rnd"),
        ('"random"', '"random"\nfolder = "x"', "either a folder or a generator"),
        ('"random"', '"random"\nseeds = 4000000000', "the limit is"),
        ('"random"', '"random"\nseeds = 0', "seeds"),
        ('"random"', '"random"\nparameters = {tightness = 0.3}', "both swept and fixed"),
        ('"random"', '"random"\nparameters = {size = 3}', "no parameter size"),
        ("0.2]", "1.2]", "tightness must be"),
        ("0.2]", "0.1]", "listed twice"),
        ("0.2]", '"x"]', "list of numbers"),
        ('sweep = "tightness"', "", "values needs sweep"),
        ('"sac1"', '"sac9"', "no algorithm named"),
        ('"sac1"', '"sac1"\nsolver = "mac"', "no key solver"),
        ('"sac1"', '"sac2"\nheuristic = "lifo"', "heuristic"),
        ('"sac1"', '"sac1"\nac = "ac9"', "ac9"),
        ('"sac1"', '"sac1"\n[[methods]]\nalgorithm = "sac1"\nlabel = "x"', "listed twice"),
        ('algorithm = "sac1"', 'encoding = "direct"\nk = 2', "does not take the key k"),
        ('algorithm = "sac1"', 'encoding = "k-ac"\nk = -1', "k must be"),
        ('algorithm = "sac1"', "", "must name an algorithm"),
    ],
)
def test_a_wrong_plan_is_refused_with_its_cause(tmp_path, old, new, message):
    path = tmp_path / "plan.toml"
    path.write_text(GOOD.replace(old, new))
    with pytest.raises(InputError, match=message) as raised:
        load_plan(path)
    assert raised.value.path == str(path)


@pytest.mark.parametrize(
    ("name", "constraints"), [("sparse", 248), ("dense", 4950), ("ternary", 60)]
)
@pytest.mark.parametrize("suffix", ["", "-quick"])
def test_the_ready_plans_have_the_papers_classes(name, constraints, suffix):
    network = load_plan(ready_plans()[name + suffix]).instances.listed()[0].load()
    assert len(network.constraints) == constraints
    assert network.value_count == (300 if name == "ternary" else 2000)


@pytest.mark.parametrize("label", [r"$\beta$", r"$\theta = 2$", r"$\nu$", r"$\rho$", r"$\frac12$"])
def test_a_backslash_in_double_quotes_is_kept(tmp_path, label):
    """Earlier releases saved such a label in this way too."""
    path, notices = tmp_path / "plan.toml", []
    top = f'version = 1\nnote = "a\\tb\\nuse {label}"\n[instances]\ngenerator = "queens"\n'
    path.write_text(f'{top}[[methods]]\nsolver = "mac"\nlabel = "{label}"\n')
    plan = load_plan(path, notices)
    assert (plan.methods[0].label, plan.note) == (label, f"a\tb\nuse {label}")
    assert "single quotes" in notices[0]
    save_plan(plan, path)
    notices.clear()
    assert (load_plan(path, notices), notices) == (plan, [])


def test_an_unknown_escape_gets_advice(tmp_path):
    (tmp_path / "plan.toml").write_text(r'title = "$\alpha$"' + "\n")
    with pytest.raises(InputError, match="backslash in 'single quotes'"):
        load_plan(tmp_path / "plan.toml")
