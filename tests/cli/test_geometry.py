import json

import pytest

import workbench
from workbench.cli.main import main

BOARD = "Designator,Mid X,Mid Y,Rotation,Layer\nC1,9,9,0,top\nMKé,10,-20,0,top\nMK2,15,-20,0,top\nMK3,10,-25,0,bottom\n"


@pytest.fixture
def geometry(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, *flags):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        return main(["geometry", "in.csv", *flags]), *capsys.readouterr()

    return run


def test_standard_output_is_the_design_alone(geometry):
    status, out, err = geometry(BOARD, "--unit", "mm", "--select", "MK*", "--select", "layer=top")
    design = json.loads(out)
    assert status == 0
    assert design["array"]["elements"] == [{"id": "MKé", "y": 10, "z": -20}, {"id": "MK2", "y": 15, "z": -20}]
    assert design["frequency_ghz"] == 30
    assert "30 GHz, chosen so that the elements are half a wavelength apart" in err
    assert "The front is the file's +z" in err


def test_out_writes_a_design_that_opens(geometry):
    status, out, _ = geometry(BOARD, "--unit", "Inches", "--frequency-ghz", "2.4", "--front=-z", "--out", "d.json")
    design = workbench.load_design("d.json")
    assert (status, out, design.frequency_ghz) == (0, "", 2.4)
    assert design.elements.y.tolist() == [-228.6, -254, -381, -254]


def test_columns_by_number_or_heading(geometry):
    _, out, _ = geometry("1,5,6\n2,7,8\n3,9,6", "--unit", "wavelength", "--columns", "id=1,x=3,y=2", "--up", "y")
    assert json.loads(out)["array"]["elements"][1] == {"id": "2", "y": 8, "z": 7}
    _, out, _ = geometry("name,x_mm,y_mm,phase\nA,0,0,10\nA,5,0,20", "--columns", "id=,offset=Phase")
    assert json.loads(out)["array"]["elements"][1] == {"id": "2", "y": 5, "z": 0, "offset_deg": 20}


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (BOARD, "", "doesn't state its unit. Give --unit"),
        (BOARD, "--unit furlong", 'unknown unit "furlong"'),
        (BOARD, "--unit m --frequency-ghz 28", "wrong unit or frequency"),
        (BOARD, "--unit mm --frequency-ghz nan", "the frequency must be above 0"),
        (BOARD, "--unit mm --frequency-ghz 0", "the frequency must be above 0"),
        (BOARD, "--unit mm --select U*", "no row matches"),
        (BOARD, "--unit mm --front w", 'unknown axis "w"'),
        (BOARD, "--unit mm --columns x=MidZ", 'unknown column "MidZ"'),
        (BOARD, "--unit mm --columns x=2,y=2", "can't be both x and y"),
        (BOARD, "--unit mm --columns w=2", 'unknown role "w"'),
        (BOARD, "--unit mm --out in.csv", "would replace the file"),
        ("a,b\n1,2", "--unit mm", "Give --columns"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(geometry, tmp_path, text, flags, message):
    status, out, err = geometry(text, "--out", "d.json", *flags.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [text]
