from lxml import etree

from sacgui.formats import markup
from sacgui.formats.compression import decompress
from sacgui.formats.files import dumps, load, loads
from sacgui.formats.xcsp3.updating.document import Document, remove
from sacgui.model.constraints import Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import call
from sacgui.model.source.constraint_edits import replace_constraint
from tests.formats.xcsp3.sample import tree
from tests.other_solvers import checker_verdict


def words(data):
    """Equal for two files with the same XML tree, white space aside. Quicker than `tree`."""
    canonical = etree.tostring(markup.parse(data, verbatim=True).getroottree(), method="c14n")
    return canonical.replace(b"<", b" <").replace(b">", b"> ").split()


def read_as_its_answer_says(path, answer, scratch):
    """The network, which must also come back from saving; or None after an allowed refusal."""
    try:
        network = load(path, colours=5)
    except InputError as error:
        assert answer.get("may_refuse") or answer.get("error", "\0") in error.cause, str(error)
        assert error.line
        return None
    found = {"variables": len(network.variables), "values": network.value_count, "error": None}
    assert found == {key: answer.get(key, value) for key, value in found.items()}
    known = answer.get("solution", {})
    if len(known) == len(network.variables) > 0 and not network.is_solution(known):
        # An answer can be wrong too. The XCSP3 checker decides, on the file as it was written.
        scratch.write_bytes(decompress(path.read_bytes()))
        assert "INVALID Solution" in checker_verdict(scratch, known)
    saved, original = dumps(network), network.source.original.data
    # As a truth value, since pytest would take minutes to show how two large files differ.
    same = words(saved) == words(original) if original else loads(saved) == network
    assert same, "the saved file differs"
    return network


def without_item(data, number):
    """The tree of a file, less the element of one item and the comment with the layout."""
    document = Document(data)
    remove(document.elements[number])
    return [node for node in tree(document.text()) if not node[3].startswith("sacgui layout")]


def test_one_edit_of_a_model_changes_only_its_item(corpus):
    small = [
        path for path in (corpus.parent / "models").glob("*.lzma") if path.stat().st_size < 650
    ]
    assert small
    for path in small:
        network = load(path)
        index = len(network.constraints) // 2
        name = network.constraints[index].scope[0]
        edited = replace_constraint(network, index, Intension.of(call("eq", name, name)))
        saved, number = dumps(edited), network.current_source.keys[index].item
        assert loads(saved) == edited, path
        assert without_item(saved, number) == without_item(network.source.original.data, number)
