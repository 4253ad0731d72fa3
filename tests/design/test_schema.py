import json
from functools import reduce
from operator import getitem

import pytest
from jsonschema import Draft202012Validator

from tests.support import design_data, line, pencil
from workbench.design.design import Design
from workbench.design.errors import BeambenchError
from workbench.design.resources import examples
from workbench.design.schema import SCHEMA_PATH, design_schema
from workbench.design.storage import design_text

SHIPPED = json.loads(SCHEMA_PATH.read_bytes())
VALIDATOR = Draft202012Validator(SHIPPED)


def full_design():
    return design_data(
        line(2),
        pencil(10, constraints=[{"type": "gaussian_null", "az": 35, "sigma_az": 3}], max_loss_db=0.5),
        {"goal": {"type": "broadened", "width_el": 30}, "method": "published"},
        {"goal": {"type": "sector", "az": [170, -170]}, "constraints": [{"type": "ceiling", "az": [0, 9]}]},
        element="cosine",
        extras={0: {"id": "a", "channel": 3, "offset_deg": 12.5}, 1: {"enabled": False, "channel": "3"}},
        hardware={"phase_bits": 6},
        codebooks=[
            {"name": "sweep", "type": "dft", "oversampling": [4, 1]},
            {"name": "cell", "type": "coverage", "az": [-60, 60], "el": [-10, 0], "beams": 8},
        ],
    )


def test_the_shipped_schema_is_current():
    Draft202012Validator.check_schema(SHIPPED)
    assert design_schema() == SHIPPED, "Write it again with: python -m workbench.design.schema"


@pytest.mark.parametrize("name", examples())
def test_every_example_is_valid(name):
    VALIDATOR.validate(json.loads(examples()[name].read_bytes()))


def test_a_design_is_valid_as_typed_and_as_saved():
    VALIDATOR.validate(full_design())
    VALIDATOR.validate(json.loads(design_text(Design.parse(full_design()))))


@pytest.mark.parametrize(
    ("place", "value"),
    [
        (("format",), 2),
        (("frequency",), 28),
        (("frequency_ghz",), 0),
        (("frequency_ghz",), "28"),
        (("array", "unit"), "inch"),
        (("array", "element"), {"exponent": 2}),
        (("array", "elements", 0), {"y": 0}),
        (("array", "elements", 0, "amplitude"), -1),
        (("array", "elements", 0, "enabled"), 1),
        (("hardware", "phase_bits"), 17),
        (("hardware", "phase_bits"), 2.5),
        (("hardware", "phase_states"), 72),
        (("beams", 0, "name"), " "),
        (("beams", 0, "method"), "optimised"),
        (("beams", 0, "goal"), {"az": [0, 10]}),
        (("beams", 0, "goal", "el"), 91),
        (("beams", 0, "constraints", 0, "sigma_az"), -1),
        (("beams", 1, "goal", "width_el"), None),
        (("beams", 1, "goal", "az"), 120),
        (("beams", 2, "goal", "az"), [0, 10, 20]),
        (("codebooks", 0, "type"), "fft"),
        (("codebooks", 1, "beams"), 0),
    ],
)
def test_the_schema_refuses_what_the_reader_refuses(place, value):
    data = full_design()
    reduce(getitem, place[:-1], data)[place[-1]] = value
    with pytest.raises(BeambenchError):
        Design.parse(data)
    assert not VALIDATOR.is_valid(data)
