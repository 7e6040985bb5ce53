"""Every shortcut can be typed on French and German keyboards too."""

from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction

NEEDING_ALTGR = set("[]{}\\|@#~^`")


def actions_with_keys(app):
    return [action for action in app.window.findChildren(QAction) if action.shortcuts()]


def test_shift_goes_only_with_letters_and_named_keys(app):
    """Another layout may need Shift to type a digit or a sign, and then cannot add it."""
    for keys in (keys for action in actions_with_keys(app) for keys in action.shortcuts()):
        key, modifiers = keys[0].key().value, keys[0].keyboardModifiers()
        if key < 128 and not chr(key).isalpha():
            assert not modifiers & Qt.KeyboardModifier.ShiftModifier, keys.toString()


def test_the_first_shortcut_of_an_action_needs_no_altgr(app):
    shown = [action.shortcut().toString() for action in actions_with_keys(app)]
    assert len(shown) > 50
    assert [keys for keys in shown if keys[-1] in NEEDING_ALTGR] == []


def test_no_two_actions_share_a_shortcut(app):
    used = Counter(k.toString() for action in actions_with_keys(app) for k in action.shortcuts())
    assert [keys for keys, times in used.items() if times > 1] == []
