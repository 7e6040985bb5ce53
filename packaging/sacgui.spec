# The PyInstaller recipe: `pyinstaller packaging/sacgui.spec` builds the folder dist/sacgui.

import sys
from pathlib import Path

root = Path(SPECPATH).parent

# Commands, algorithms and kernel routines are imported by name, which PyInstaller cannot follow.
modules = [
    ".".join(source.relative_to(root).with_suffix("").parts)
    for source in (root / "sacgui").rglob("*.py")
    if not source.name.startswith("__")
]

analysis = Analysis(
    [root / "sacgui" / "__main__.py"],
    pathex=[root],
    datas=[(root / "resources", "sacgui/_resources")],
    hiddenimports=modules,
    # The kernel's cache is keyed on its sources, so they must be there as files.
    module_collection_mode={"sacgui.engine.kernel": "pyz+py"},
    # Dask needs the same installation on every worker. The rest are only imported if present.
    excludes=[
        *("dask", "distributed", "cpmpy", "IPython", "matplotlib", "pandas", "scipy"),
        *("tkinter", "pytest", "mypy"),
    ],
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    name="sacgui",
    exclude_binaries=True,
    # One program is both the window and the command line.
    console=True,
    hide_console="hide-early" if sys.platform == "win32" else None,
)
COLLECT(program, analysis.binaries, analysis.datas, name="sacgui")
