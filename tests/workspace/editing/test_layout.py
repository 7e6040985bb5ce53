import random
from itertools import combinations

import numpy as np
import pytest

from sacgui.engine.runtime.control import Control
from sacgui.formats.examples import examples
from sacgui.formats.files import load
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import call
from sacgui.model.network import Network, Variable
from sacgui.views.canvas.geometry import Geometry, Structure
from sacgui.workspace.editing.layout import arrange


@pytest.mark.parametrize(
    ("count", "edges"), [(1, 0), (2, 1), (6, 0), (8, 60), (12, 14), (31, 0), (80, 150), (1100, 900)]
)
def test_cards_never_overlap(count, edges):
    rng, names = random.Random(count), [f"v{i}" for i in range(count)]
    network = Network(
        tuple(Variable(name, Domain([0, 1])) for name in names),
        tuple(Intension.of(call("ne", *rng.sample(names, 2))) for _ in range(edges)),
    )
    positions = arrange(network, (100, 60), Control())
    points = np.array([positions[name] for name in names])
    overlapping = (np.abs(points[:, None] - points) < (100, 60)).all(axis=2)
    assert np.array_equal(overlapping, np.eye(count, dtype=bool))


def hidden_arcs(shapes):
    """By walking along each arc."""
    structure, steps = shapes.structure, np.linspace(0, 1, 200)[:, None, None]
    points = shapes.arc_starts + (shapes.arc_ends - shapes.arc_starts) * steps
    inside = (np.abs(points[:, :, None] - shapes.centres) < structure.sizes / 2).all(axis=3)
    return (
        inside.any(axis=0) & (structure.arc_variable[:, None] != range(len(shapes.centres)))
    ).sum()


def laid_out(network):
    structure = Structure(network)
    return Geometry(structure, arrange(network, structure.largest_card, Control()))


@pytest.mark.parametrize(("count", "edges"), [(4, 6), (5, 7), (7, 12), (8, 28), (12, 20), (20, 30)])
def test_no_arc_runs_behind_a_card(qapp, count, edges):
    rng, builder = random.Random(count), NetworkBuilder()
    names = [builder.variable(f"v{i}", range(3)) for i in range(count)]
    for first, second in rng.sample(list(combinations(names, 2)), edges):
        builder.require(f"{first} != {second}")
    builder.all_different(names[:3])
    assert not hidden_arcs(laid_out(builder.build()))


def test_nor_in_the_small_examples(qapp):
    for network in (load(example.path) for example in examples()):
        if len(network.variables) <= 30:
            assert not hidden_arcs(laid_out(network)), network.name
            assert not hidden_arcs(Geometry(Structure(network), network.positions)), network.name


def test_a_chain_of_wide_cards_is_turned_to_fill_the_view():
    builder = NetworkBuilder()
    builder.array("region", 6, range(3))
    for i, j in combinations(range(6), 2):
        if j - i <= 2:
            builder.require(f"region[{i}] != region[{j}]")
    points = np.array(list(arrange(builder.build(), (150, 60), Control()).values()))
    assert (np.ptp(points, axis=0) < (1100, 780)).all()
    assert points[0, 1] < points[-1, 1]
