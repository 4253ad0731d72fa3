import pytest

import workbench
from workbench.design.resources import examples


@pytest.mark.parametrize("name", examples())
def test_every_example_solves_and_meets_what_it_asks(name):
    design = workbench.load_design(name)
    result = workbench.synthesize(design)
    assert design.title
    assert list(result.all_beams())
    assert [(beam.name, row) for _, beam in result.all_beams() for row in beam.requirements if not row.met] == []
