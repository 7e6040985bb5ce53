"""Every shortcut can be typed on French and German keyboards too."""

from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction

NEEDING_ALTGR = set("[]{}\\|@#~^`")


def test_every_shortcut_can_be_typed_on_other_layouts_and_means_one_thing(app):
    """Another layout may need Shift to type a digit or a sign, and then cannot add it."""
    actions = [action for action in app.window.findChildren(QAction) if action.shortcuts()]
    every = [keys for action in actions for keys in action.shortcuts()]
    assert len(actions) > 50
    for keys in every:
        key, modifiers = keys[0].key().value, keys[0].keyboardModifiers()
        if key < 128 and not chr(key).isalpha():
            assert not modifiers & Qt.KeyboardModifier.ShiftModifier, keys.toString()
    shown = [action.shortcut().toString() for action in actions]
    assert [keys for keys in shown if keys[-1] in NEEDING_ALTGR] == []
    used = Counter(keys.toString() for keys in every)
    assert [keys for keys, times in used.items() if times > 1] == []
