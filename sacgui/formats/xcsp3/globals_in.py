"""See `global_forms`."""

from sacgui.formats.xcsp3.global_forms import GlobalReader

__all__ = ["GlobalReader"]
