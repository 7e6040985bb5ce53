"""What saving a network cannot keep of the file that it was read from."""

from __future__ import annotations

from sacgui.model.network import Network
from sacgui.model.source.tree import Original, Source


def losses(network: Network) -> tuple[str, ...]:
    """Sentences to show before the network is saved over its file. None if nothing is lost."""
    from sacgui.formats.xcsp3.updating.document import has_defaults
    from sacgui.formats.xcsp3.writer import was_reordered

    original = network.source.original if network.source else None
    if original is None:
        return ()
    found = list(original.losses)
    if has_defaults(original.data):
        found.append(
            "The file's DOCTYPE will be left out. "
            "The default values that it gives are written on each element instead."
        )
    if was_reordered(network) and original.data.count(b"<!--") > 1:
        found.append(
            "sacgui wrote this file with its constraints gathered by table, and will write it "
            "afresh. Comments that were added to it will be lost."
        )
    return tuple(found)


def other_format(name: str, lost: str) -> Source:
    """The source of a network that is read from a format that is not written."""
    sentence = (
        f"This file is in the {name} format, and sacgui writes only XCSP3. "
        f"The network is kept whole, but the file loses {lost}."
    )
    return Source(original=Original(name, losses=(sentence,)))
