"""Saves a network by changing the XML that it was read from, only where the two differ.

Nothing is trusted to mean what it once did: an element stays if reading it again, under the new
declarations, gives what the network has. Failing that it is tried with its variables' new names
(`spelling`), and only then made afresh. So a saved file is right whatever was done to the network.

Start with `instance`. It hands the parts of the `document` to `declarations` and `items`.
"""

from sacgui.formats.xcsp3.updating.instance import updated

__all__ = ["updated"]
