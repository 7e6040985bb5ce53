"""Times opening the form of a very large constraint or group, and a change of one of its fields.

    QT_QPA_PLATFORM=offscreen python benchmarks/forms.py

The times are CPU time of the window's thread, and include laying out and painting the form.
"""

import random
import time

from PySide6.QtWidgets import QApplication

from sacgui.formats.files import loads
from sacgui.views.inspector.panel import Inspector
from sacgui.views.theme import theme
from sacgui.workspace.workspace import Workspace

SIZE = 10_000
luck = random.Random(0)
SHUFFLED = " ".join(f"x[{i}]" for i in luck.sample(range(SIZE), SIZE))
NUMBERS = " ".join(str(luck.randint(1, 9)) for _ in range(SIZE))
STEPS = "".join(f"(q{i},{i % 10},q{(i + 1) % SIZE})" for i in range(SIZE))
ROWS = "".join(f"<args> x[{i}] x[{i - 1}] </args>" for i in range(1, SIZE))
CASES = {
    "allDifferent of one slice": "<allDifferent> x[] </allDifferent>",
    "weighted sum, in no order": f"<sum><list>{SHUFFLED}</list><coeffs>{NUMBERS}</coeffs>"
    "<condition>(le,9)</condition></sum>",
    "noOverlap": f"<noOverlap><origins>{SHUFFLED}</origins>"
    f"<lengths>{NUMBERS}</lengths></noOverlap>",
    "automaton": f"<regular><list>x[0..9]</list><transitions>{STEPS}</transitions>"
    "<start>q0</start><final>q10</final></regular>",
    "group": f"<group><intension> ne(%0,%1) </intension>{ROWS}</group>",
}


def timed(action):
    start = time.thread_time()
    action()
    QApplication.processEvents()
    return f"{(time.thread_time() - start) * 1000:.0f} ms"


def main():
    application = QApplication([])
    theme().apply("light")
    workspace = Workspace(application)
    inspector = Inspector(workspace)
    inspector.resize(300, 640)
    inspector.show()
    print(f"| {SIZE:,} terms or rows | open | read a changed list |\n| --- | --- | --- |")
    for name, text in CASES.items():
        variables = f'<variables><array id="x" size="[{SIZE}]"> 0..9 </array></variables>'
        network = loads(f"<instance>{variables}<constraints>{text}</constraints></instance>")
        workspace.document.open(network)
        item = workspace.document.network.current_source.items[0].id
        opening, reading = timed(lambda item=item: workspace.selection.select_item(item)), ""
        if name != "group":
            field = next(iter(inspector.constraint.form.fields.values()))
            field.editor.insertPlainText("x[0], ")
            reading = timed(field.value)
            field.settle()
        print(f"| {name} | {opening} | {reading} |")
    workspace.shutdown()


if __name__ == "__main__":
    main()
