"""Blocks, groups, notes and classes are read, and survive saving."""

import pickle
from dataclasses import replace

from sacgui.formats.files import dumps
from sacgui.formats.xcsp3 import legalising
from sacgui.model.constraints import Intension
from sacgui.model.expressions import call
from tests.formats.helpers import loads

MODEL = b"""<instance format="XCSP3" type="CSP"><variables>
<array id="x" size="[4]" class="decision" note="the &lt;x&gt;"> 0..3 </array>
<var id="n" class="auxiliary"> 0..3 </var></variables><constraints>
<intension class="clue"> ne(n,0) </intension>
<block id="outer" note="rules" class="hard">
  <intension> lt(x[0],n) </intension>
  <block class="symmetry-breaking">
    <group id="g" note="order" class="redundant"><intension> le(%0,%1) </intension>
      <args> x[0] x[1] </args><args class="last"> x[1] x[2] </args></group>
  </block>
  <group><intension> le(%0,%1) </intension><args> x[2] x[3] </args><args> x[3] n </args></group>
  <group><intension> le(%0,%1) </intension><args> x[0] x[3] </args><args> x[1] n </args></group>
  <allDifferent note="apart"> x[0] x[3] </allDifferent>
</block>
<block note="rules"><intension> ne(n,1) </intension></block>
</constraints></instance>"""


def structure(network):
    """Each constraint's labels and its path, with the groups numbered as they are met."""
    numbers = {}

    def labels(g):
        return numbers.setdefault(g, len(numbers)), g.kind, g.name, g.note, g.classes

    return [
        (c.name, c.note, c.classes, *map(labels, c.group.path if c.group else ()))
        for c in network.constraints
    ]


def test_the_structure_is_read():
    network = loads(MODEL)
    outer = (0, "block", "outer", "rules", "hard")
    order = (
        outer,
        (1, "block", "", "", "symmetry-breaking"),
        (2, "group", "g", "order", "redundant"),
    )
    assert structure(network) == [
        ("", "", "clue"),
        ("", "rules", "", outer),
        ("g[0]", "order", "", *order),
        ("g[1]", "order", "last", *order),
        *[("", "rules", "", outer, (3, "group", "", "", ""))] * 2,
        *[("", "rules", "", outer, (4, "group", "", "", ""))] * 2,
        ("", "apart", "", outer),
        ("", "rules", "", (5, "block", "", "rules", "")),
    ]
    assert [network.constraints[i].group.title for i in (1, 2, 4)] == ["rules", "order", "rules"]


def test_it_survives_saving_and_pickling():
    network = loads(MODEL)
    for again in (loads(dumps(network)), pickle.loads(pickle.dumps(network))):
        assert again == network
        assert structure(again) == structure(network)
        assert (again.arrays[0].classes, again.variables[4].classes) == ("decision", "auxiliary")


def test_a_group_whose_member_was_changed_stays_together():
    network = loads(MODEL)
    constraints = list(network.constraints)
    constraints[3] = replace(Intension.of(call("ne", "n", "x[1]")), **constraints[3].labels())
    changed = replace(network, constraints=tuple(constraints))
    again = loads(dumps(changed))
    assert again == changed
    first, second = again.constraints[2:4]
    block = second.group
    assert block in first.group.path
    assert (block.name, block.note, block.classes) == ("g", "order", "redundant")


def test_blocks_give_way_only_when_they_would_repeat_a_huge_table(monkeypatch):
    table = "<extension><list> x[0] n </list><supports> (0,1)(1,2) </supports></extension>"
    blocks = "".join(f'<block note="b">{table}</block>' for _ in range(3))
    network = loads(MODEL.replace(b"<constraints>", f"<constraints>{blocks}".encode()))
    shared = [replace(c, relation=network.constraints[0].relation) for c in network.constraints[:3]]
    network = replace(network, constraints=tuple(shared), source=None)
    assert structure(loads(dumps(network))) == structure(network)
    monkeypatch.setattr(legalising, "_MOST_CELLS_FOR_GROUPS", 7)
    assert dumps(network).count(b"<supports>") == 1
    assert loads(dumps(network)) == network
