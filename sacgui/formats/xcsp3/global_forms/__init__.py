"""The XCSP3 form of each global constraint: how it is read and, next to that, how it is written.

The modules follow those of `model.globals`. `base` has the two decorators that enter a form.
"""

from sacgui.formats.xcsp3.global_forms import comparison, connection, counting, language, packing
from sacgui.formats.xcsp3.global_forms.base import GlobalReader, global_node

__all__ = [
    "GlobalReader",
    "comparison",
    "connection",
    "counting",
    "global_node",
    "language",
    "packing",
]
