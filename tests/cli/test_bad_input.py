import json

import pytest

from tests.support import design_data, line, pencil
from workbench.cli.main import main


def text(positions=None, *beams, **more):
    return json.dumps(design_data(line(4) if positions is None else positions, *(beams or [pencil(10)]), **more))


def dft(*oversampling):
    return [{"name": "sweep", "type": "dft", "oversampling": oversampling}]


SECTOR = {"type": "sector", "az": [-10, 10], "el": [0, 0]}
CASES = {
    "broken JSON": (lambda: text()[:-5], "line 1, column"),
    "an empty file": (lambda: "", "empty"),
    "not an object": (lambda: "[1]", "a design is a JSON object"),
    "a key twice": (lambda: text().replace('"az": 10', '"az": 10, "az": 20'), '"az" stands twice'),
    "an unknown key": (lambda: text().replace("frequency_ghz", "frequency"), 'Did you mean "frequency_ghz"'),
    "an unknown key of an element": (
        lambda: text(extras={2: {"ofset_deg": 1}}),
        'elements[2]: unknown key "ofset_deg"',
    ),
    "an unknown type": (lambda: text().replace("pencil", "pensil"), 'Did you mean "pencil"'),
    "NaN": (lambda: text(extras={1: {"y": float("nan")}}), "elements[1].y: NaN is not a finite number"),
    "infinity": (lambda: text().replace('"az": 10', '"az": 1e999'), "Infinity is not a finite number"),
    "text for a number": (lambda: text().replace('"az": 10', '"az": "10"'), '"10" is not a number'),
    "no enabled element": (lambda: text(extras=dict.fromkeys(range(4), {"enabled": False})), "no element is enabled"),  # noqa: RUF024
    "no element": (lambda: text([]), "there are no elements"),
    "an id twice": (lambda: text(extras={0: {"id": "2"}}), 'the id "2" is used twice'),
    "a name twice": (lambda: text(None, pencil(name="a"), pencil(name="a")), 'beams[1].name: the name "a"'),
    "an azimuth out of range": (lambda: text(None, pencil(181)), "goal.az: 181 is out of range"),
    "an elevation out of range": (lambda: text(None, pencil(0, -91)), "goal.el: -91 is out of range"),
    "a range upside down": (lambda: text(None, {"goal": SECTOR | {"el": [5, 0]}}), "goal.el: the low elevation"),
    "a width left out": (lambda: text(None, {"goal": {"type": "broadened"}}), "needs width_az, width_el or both"),
    "a newer format": (lambda: text(format=2, novelty=1), "format 2 is newer"),
    "bits and states": (lambda: text(hardware={"phase_bits": 2, "phase_states": 4}), "not both"),
    "a published sector": (lambda: text(None, {"method": "published", "goal": SECTOR}), "optimized"),
    "a sector with no gain": (
        lambda: text(None, {"goal": SECTOR | {"az": [0, 120]}}, element="cosine"),
        "nothing at az",
    ),
    "a DFT on no grid": (lambda: text([(0, 0), (0.5, 0), (1.2, 0)], codebooks=dft(1, 1)), "steering grid"),
    "too many elements": (lambda: text([(0, 0)] * 65_537), "65,536"),
    "too long": (lambda: text(line(2, 4097)), "4,096 along an axis. An array so large usually has the wrong unit"),
    "too wide": (lambda: text([(0, 0), (257, 257)]), "square wavelengths, past the limit of 65,536"),
    "too many beams": (lambda: text(codebooks=dft(4096, 1)), "16,384"),
    "too many phases": (lambda: text(line(4000), codebooks=dft(4, 1)), "50 million"),
    "too many bits": (
        lambda: text(hardware={"phase_bits": 17}),
        "phase_bits: 17 is out of range: it must be at most 16",
    ),
    "no bits": (lambda: text(hardware={"phase_bits": 0}), "at least 1"),
}


def refusal(capsys, folder, *arguments):
    """Runs a command that must be refused, and returns its one line."""
    before = set(folder.iterdir())
    assert main([*map(str, arguments)]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert set(folder.iterdir()) == before
    return printed.err


@pytest.mark.parametrize("case", CASES)
def test_a_bad_design_gives_one_clear_message_and_writes_nothing(tmp_path, capsys, case):
    content, words = CASES[case]
    (tmp_path / "design.json").write_text(content())
    assert words in refusal(capsys, tmp_path, "synth", tmp_path / "design.json", "--out", tmp_path / "out.csv")


def test_a_file_past_the_size_limit_is_not_read(tmp_path, capsys):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(256 * 2**20 + 1)
    assert "256 MB" in refusal(capsys, tmp_path, "synth", tmp_path / "huge.json")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["synth", "absent.json"], "absent.json: there is no such file"),
        (["synth", "defualt"], 'Did you mean "default"'),
        (["snyth", "default"], 'Did you mean "synth"'),
        (["synth", "default", "--jobs", "0"], "--jobs"),
        (["synth"], "required"),
    ],
)
def test_a_bad_command_line_is_refused_alike(tmp_path, capsys, arguments, words):
    assert words in refusal(capsys, tmp_path, *arguments)


@pytest.mark.parametrize("out", ["absent/a.csv", "folder.csv", "a" * 300 + ".csv", "input.csv", "/"], ids=range(5))
@pytest.mark.parametrize("command", [["geometry"], ["synth"], ["pattern"], ["check", "band"]], ids=lambda c: c[0])
def test_every_command_refuses_a_file_that_it_cannot_write(tmp_path, capsys, command, out):
    content = "x_mm,y_mm\n0,0\n5,0" if command == ["geometry"] else text()
    (given := tmp_path / "input.csv").write_text(content)
    (tmp_path / "folder.csv").mkdir()
    assert refusal(capsys, tmp_path, command[0], given, *command[1:], "--out", tmp_path / out)
    assert given.read_text() == content


@pytest.mark.parametrize("command", [["pattern"], ["check", "band"]], ids=lambda c: c[0])
def test_a_codebook_is_not_taken_for_its_first_beam(tmp_path, capsys, command):
    (given := tmp_path / "design.json").write_text(text(codebooks=dft(1, 1)))
    arguments = (command[0], given, *command[1:], "--beam", "sweep", "--out", tmp_path / "a.csv")
    assert '"sweep/0"' in refusal(capsys, tmp_path, *arguments)
