import gc

from PySide6.QtWidgets import QApplication, QMenu

from sacgui.views.theme import theme


def test_the_theme_changes_after_a_widget_has_outlived_a_suspended_style_sheet(qapp):
    """Where Qt has lost track of the deleted menus, this crashes."""
    theme().apply("light")
    menus = [QMenu() for _ in range(20)]
    with theme().suspended():
        assert not qapp.styleSheet()
    for mode in ("dark", "light"):
        for menu in menus:
            menu.sizeHint()
        menus.clear()
        gc.collect(0)
        theme().apply(mode)
        assert theme().colours.chrome in QApplication.instance().styleSheet()
