"""Lets an object show itself in a notebook."""

from importlib import import_module


class Displayed:
    """Jupyter asks the object, but the drawing is a report's job. So that is imported by name."""

    def _repr_html_(self) -> str:
        return str(import_module("sacgui.reports.notebook").notebook_html(self))
