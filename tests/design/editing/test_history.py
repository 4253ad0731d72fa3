import tracemalloc

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import grid, make_design, pencil
from workbench.design.editing import members
from workbench.design.editing.history import Step
from workbench.design.editing.points import placed
from workbench.design.storage import design_text


def on_elements(change):
    def edit(design, random):
        places = np.flatnonzero(random.random(len(design.elements)) < random.random())
        return design.with_elements(change(design.elements, places, random))

    return edit


EDITS = [
    on_elements(lambda e, places, r: placed(e, places, r.normal(size=len(places)) + 0j)),
    on_elements(lambda e, places, r: members.removed(e, places)),
    on_elements(lambda e, places, r: members.removed(e, np.arange(len(e)))),
    on_elements(lambda e, places, r: members.added(e, r.normal(size=r.integers(1, 9)) + 1j)),
    on_elements(lambda e, places, r: members.switched(e, places)),
    on_elements(lambda e, places, r: members.grouped(e, places)),
    on_elements(lambda e, places, r: members.assigned(e, places, amplitude=r.random(), offset_deg=-0.0)),
    on_elements(lambda e, places, r: e.take(r.permutation(len(e)))),
    on_elements(lambda e, places, r: e.changed(ids=e.ids[::-1])),
    lambda design, random: design.in_unit("mm").changed(frequency_ghz=1 + random.random()),
    lambda design, random: design.changed(array=design.array.changed(element={"type": "cosine"}), title="patches"),
    lambda design, random: design.with_beam(0, design.beams[0].changed(**pencil(int(random.integers(60))))),
]


@settings(max_examples=60)
@given(st.lists(st.sampled_from(EDITS), min_size=1, max_size=10), st.integers(0, 1000))
def test_steps_lead_back_and_forth_to_the_very_same_files(edits, seed):
    # Only the texts are kept, so that each design must be rebuilt.
    design, random = make_design(grid(4, 3), pencil()), np.random.default_rng(seed)
    texts, steps = [design_text(design)], []
    for edit in edits:
        steps.append(Step(design, design := edit(design, random)))
        texts.append(design_text(design))
    for _ in range(2):
        for step, text in zip(steps[::-1], texts[-2::-1], strict=True):
            design = step.undo(design)
            assert design_text(design) == text
        for step, text in zip(steps, texts[1:], strict=True):
            design = step.redo(design)
            assert design_text(design) == text


def test_a_small_edit_of_a_large_array_makes_a_small_step():
    design, steps = make_design(grid(64, 64)), []
    tracemalloc.start()
    for place in range(20):
        one = np.array([100 * place])
        edited = members.removed(design.elements, one) if place % 2 else placed(design.elements, one, np.array([40j]))
        steps.append(Step(design, design := design.with_elements(edited)))
    held = tracemalloc.get_traced_memory()[0]
    steps.clear()
    freed = held - tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 0 < freed / 20 < design.elements.y.nbytes / 8


def test_the_sign_of_a_zero_comes_back_outside_the_elements_too():
    design = make_design(grid(2, 2), pencil(-0.0))
    text = design_text(design)
    step = Step(design, design := design.with_beam(0, design.beams[0].changed(**pencil(0.0))).changed(title="a"))
    assert design_text(step.undo(design)) == text
