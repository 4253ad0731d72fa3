import csv
import json

import pytest

from tests.support import design_data, line, pencil
from workbench.cli.main import main
from workbench.synthesis.checks.table import CHECKS


@pytest.fixture(autouse=True)
def design(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    beams = [
        pencil(30),
        pencil(method="published", constraints=[{"type": "null", "az": 25, "level_db": -60}]),
        {"method": "published", "goal": {"type": "broadened", "width_az": 1}},
    ]
    books = [{"name": "sweep", "type": "dft", "oversampling": [1, 1]}]
    path = tmp_path / "line.json"
    path.write_text(json.dumps(design_data(line(16), *beams, frequency_ghz=10, codebooks=books)))
    return path


def check(*arguments):
    return main(["check", "line.json", *arguments, "--jobs", "1"])


def test_the_band_is_printed_and_written(tmp_path, capsys):
    assert check("band", "--low-ghz", "10", "--high-ghz", "11", "--points", "2", "--out", "band.csv") == 1
    assert "27.04" in capsys.readouterr().out
    rows = list(csv.DictReader((tmp_path / "band.csv").read_text().splitlines()))
    assert [float(row["pointing_az"]) for row in rows] == pytest.approx([30, 27.04], abs=0.005)
    # The squint costs 2.4 dB at the aim, which is past the default budget.
    assert [row["met"] for row in rows] == ["1", "0"]


def test_a_null_that_fills_in_exits_1_and_is_still_written(tmp_path):
    assert check("tolerance", "--beam", "beam 2", "--trials", "20", "--out", "builds.json") == 1
    written = json.loads((tmp_path / "builds.json").read_text("utf-8"), parse_constant=pytest.fail)
    assert (written["beam"], written["met"], written["settings"]["trials"]) == ("beam 2", False, 20)
    assert written["table"]["asked"] == [None, -60]
    assert -45 < written["table"]["p50"][1] < -35
    assert len(written["cuts"]["el"]["p95_db"]) == len(written["cuts"]["el"]["angle_deg"])


def test_a_codebooks_member_is_checked_at_its_peak(capsys):
    assert check("band", "--beam", "sweep/12", "--low-ghz", "10", "--high-ghz", "11", "--points", "2") == 0
    assert "27.04" in capsys.readouterr().out


def test_pairs_and_choices_are_flags(capsys):
    assert check("scan", "--axis", "az", "--angles-deg", "-45", "-15", "--points", "2") == 0
    assert "-45.00" in capsys.readouterr().out
    assert check("bits", "--bits", "2", "2") == 0
    assert "continuous" in capsys.readouterr().out


@pytest.mark.parametrize("name", CHECKS)
def test_help_lists_every_setting(name, capsys):
    with pytest.raises(SystemExit):
        check(name, "--help")
    shown = capsys.readouterr().out
    assert all(f"--{key.replace('_', '-')} " in shown for key in CHECKS[name].settings.model_fields)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["wobble"], "invalid choice"),
        (["band", "--beam", "beem 1"], 'Did you mean "beam 1"'),
        (["band", "--beam", "sweep/99"], '"sweep/0" to "sweep/15"'),
        (["band", "--beam", "beam 3"], "line.json, beams[2].goal.width_az"),
        (["band", "--high-ghz", "11000"], "--high-ghz: the design is for 10 GHz"),
        (["tolerance", "--phase-deg", "nan"], "--phase-deg"),
        (["tolerance", "--trials", "0"], "--trials: 0 is out of range"),
        (["bits", "--bits", "1", "17"], "--bits: 17 is out of range"),
        (["band", "--out", "band.png"], ".csv or .json"),
        (["band", "--out", "line.json"], "the design itself"),
        (["band", "--out", "nowhere/band.csv"], "folder doesn't exist"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(arguments, words, design, capsys):
    before = design.read_bytes()
    assert check(*arguments) == 2
    assert words in capsys.readouterr().err
    assert (list(design.parent.iterdir()), design.read_bytes()) == ([design], before)
