from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtWidgets import QApplication

from tests.support import grid, make_design
from workbench.ui.editor.tools import TOOLS

KEYS = ["Del", "Ctrl+D", "Ctrl+G", "Ctrl+Shift+G", "X", "Up", "Shift+Left", "Shift+Y", "Shift+C", "Ctrl+X", "Ctrl+V"]
KEYS += ["Ctrl+A", "Shift+I", "Y", "Z", "T", "S", "Return", "Esc"]
ENTRIES = ["Top", "Space evenly left to right", "Rotate…", "Thin at random…", "Repeat as a ring…", "Renumber…", "Ring…"]

places = st.builds(complex, st.integers(-6, 6), st.integers(-6, 6)).map(lambda point: point / 4)
gestures = st.tuples(st.sampled_from([tool.key for tool in TOOLS.values()]), st.lists(places, min_size=2, max_size=4))
deeds = st.lists(gestures | st.sampled_from(KEYS) | st.sampled_from(ENTRIES), min_size=4, max_size=14)


def do(editor, deed):
    if isinstance(deed, tuple):
        editor.key("Esc" if editor.canvas.tool.busy else "F", deed[0])
        editor.drag(*deed[1])
    elif deed in KEYS:
        editor.key(deed)
    elif dialog := editor.run(deed):
        dialog.accept()
        editor.take_focus()


def test_any_run_of_edits_undoes_to_the_very_same_design(bench):
    start = make_design(grid(4, 4), extras={2: {"id": "odd", "amplitude": 1 / 3, "channel": "A", "offset_deg": 7}})
    editor, edits_made = bench(start), []
    document, stack = editor.document, editor.document.undo_stack

    @settings(max_examples=12)
    @given(deeds)
    def check(run):
        document.load(start)
        QApplication.clipboard().setText("9\t9")
        editor.state.set_options(snap=True)
        document.select_elements([1, 2, 5, 10])
        history = [start]
        for deed in run:
            do(editor, deed)
            if document.design != history[-1]:
                history.append(document.design)
            assert stack.count() == len(history) - 1
        for design in reversed(history[:-1]):
            stack.undo()
            assert document.design == design
        assert document.design.model_dump_json() == start.model_dump_json()
        for design in history[1:]:
            stack.redo()
            assert document.design == design
        edits_made.append(len(history) - 1)

    check()
    assert sum(edits_made) > 15
