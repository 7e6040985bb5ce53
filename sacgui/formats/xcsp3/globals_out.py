"""See `global_forms`."""

from sacgui.formats.xcsp3.global_forms import global_node

__all__ = ["global_node"]
