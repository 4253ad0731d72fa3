"""Each file is read as its program would read it, and summed directly."""

import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from scipy.io import loadmat

from tests.formats.exporting.samples import (
    AIM,
    HOSTILE,
    WAVELENGTH_M,
    awkward,
    column,
    hostile,
    peak_of,
    program,
    shared,
    steered_line,
    written,
)
from tests.support import db, direct_gain, grid, line, make_design, pencil
from workbench import BeambenchError, synthesize
from workbench.formats.exporting.export import check_design, export
from workbench.formats.exporting.table import FORMATS


def from_npz(path):
    with np.load(path, allow_pickle=False) as data:
        assert not data["positions_m"][:, 0].any()
        return data["positions_m"][:, 1:] * data["frequency_hz"] / 299792458, data["weights"][0]


def from_mat(path):
    data = loadmat(path)
    assert not data["pos"][0].any()
    return data["pos"][1:].T * data["fc"].item() / 299792458, data["w"][:, 0]


def from_cst(path):
    frequency_hz = float(re.search(r"^# design frequency: (\d+) Hz$", path.read_text(), re.MULTILINE)[1])
    _, x, y, z, magnitude, phase, *turns = np.loadtxt(path, delimiter="\t").T
    assert not np.any([z, *turns])
    return np.column_stack([x, y]) * frequency_hz / 299792458, magnitude * np.exp(1j * np.radians(phase))


def from_hfss(path):
    watts = np.array(column(path, "Magnitude", lambda cell: float(cell.removesuffix("W"))))
    phase = column(path, "Phase", lambda cell: float(cell.removesuffix("deg")))
    return grid(5, 4), np.sqrt(watts) * np.exp(1j * np.radians(phase))


def cards(path, kind):
    return [list(map(float, card.split()[1:])) for card in path.read_text().splitlines() if card.startswith(kind)]


def from_nec(path):
    wavelength_m = 299.792458 / cards(path, "FR")[0][4]
    centres = [(wire[3], (wire[4] + wire[7]) / 2) for wire in cards(path, "GW")]
    weights = np.zeros(len(centres), complex)
    for _, tag, _, _, real, imaginary in cards(path, "EX"):
        weights[int(tag) - 1] = real + 1j * imaginary
    return np.array(centres) / wavelength_m, weights


READERS = {"npz": from_npz, "mat": from_mat, "cst": from_cst, "hfss": from_hfss, "nec": from_nec}


@pytest.mark.parametrize("name", READERS)
def test_a_direct_sum_over_the_file_finds_the_beam(tmp_path, name):
    positions, weights = READERS[name](written(awkward(), name, tmp_path))
    assert np.array(positions) == pytest.approx(np.array(grid(5, 4)), abs=1e-6)
    assert weights == pytest.approx(awkward().beams[0].weights, abs=1e-8)
    assert peak_of(positions, weights) == AIM


@pytest.mark.parametrize("name", ["cst", "hfss"])
def test_conjugating_mirrors_the_beam_and_the_reference_radiates_at_zero(tmp_path, name):
    positions, weights = READERS[name](written(awkward(), name, tmp_path, sign="conjugate", reference="3"))
    assert peak_of(positions, weights) == (-AIM[0], -AIM[1])
    assert np.angle(weights[2]) == 0


@pytest.mark.parametrize("name", ["npz", "mat", "nec"])
def test_a_format_whose_sign_is_settled_ignores_the_option(tmp_path, name):
    assert peak_of(*READERS[name](written(awkward(), name, tmp_path, sign="conjugate"))) == AIM


def run_nec(path):
    """Gain in dBi by (az, el)."""
    # Names relative to the folder, since nec2c refuses long ones.
    subprocess.run([program("nec2c"), "-i", path.name, "-o", "out.txt"], cwd=path.parent, check=True)
    pattern = path.with_name("out.txt").read_text().partition("RADIATION PATTERNS")[2]
    rows = re.findall(r"^ +([\d.]+) +([-\d.]+) +[-\d.]+ +[-\d.]+ +([-\d.]+) ", pattern, re.MULTILINE)
    return {(round(float(phi)), 90 - round(float(theta))): float(gain) for theta, phi, gain in rows}


def test_nec2c_finds_the_beam_at_the_aim_and_not_at_its_mirror_images(tmp_path):
    gain_dbi = run_nec(written(awkward(), "nec", tmp_path))
    assert max(gain_dbi, key=gain_dbi.get) == pytest.approx(AIM, abs=3)
    az, el = AIM
    assert gain_dbi[az, el] > 13
    assert max(gain_dbi[-az, el], gain_dbi[az, -el], gain_dbi[-az, -el]) < gain_dbi[az, el] - 10


def test_the_deck_leaves_an_idle_element_loaded_and_undriven(tmp_path):
    path = written(awkward(), "nec", tmp_path)
    assert [card[1] for card in cards(path, "LD")] == [8]
    assert 8 not in [card[1] for card in cards(path, "EX")]
    assert max(map(len, path.read_text().splitlines())) <= 80


def test_dipoles_in_a_close_column_are_shortened_and_coincident_ones_refused(tmp_path):
    result = synthesize(make_design(grid(2, 3, 0.3), pencil(), element="dipole"))
    outcome = export(result, FORMATS["nec"], tmp_path / "close.nec")
    lower, upper = cards(outcome.paths[0], "GW")[0:3:2]
    assert 0 < (upper[4] - lower[7]) / WAVELENGTH_M < 0.02
    assert len(outcome.warnings) == 1
    with pytest.raises(BeambenchError, match='"1" and "3" are too close'):
        check_design(make_design([(0, 0), (1, 0), (0, 0.01)]), FORMATS["nec"], 1)


def test_hfss_sources_follow_the_template_and_the_solution_type(tmp_path):
    result = awkward()
    assert column(written(result, "hfss", tmp_path), "Source", str)[:2] == ["1:1", "2:1"]
    path = written(result, "hfss", tmp_path, hfss_source="A[{row},{column}]P{n}", hfss_solution="terminal")
    assert column(path, "Source", str)[:2] == ["A[4,1]P1", "A[4,2]P2"]
    assert column(path, "Magnitude", str)[:2] == ["0.7V", "0.8V"]
    assert column(written(result, "hfss", tmp_path, hfss_source="F{n}:2", index_base=0), "Source", str)[0] == "F0:2"


@pytest.mark.parametrize(("template", "message"), [("P{row}", "would both be"), ("{id.real}", 'Did you mean "id"')])
def test_a_bad_hfss_template_is_refused(tmp_path, template, message):
    with pytest.raises(BeambenchError, match=message):
        written(awkward(), "hfss", tmp_path, hfss_source=template)


def test_scipy_and_numpy_read_back_every_beam_with_its_name(tmp_path):
    result = hostile()
    beams = [beam for _, beam in result.all_beams()]
    data = loadmat(written(result, "mat", tmp_path))
    assert [name.item() for name in data["names"][0]] == [beam.name for beam in beams]
    assert np.array_equal(data["code"].T, [beam.code for beam in beams])
    with np.load(written(result, "npz", tmp_path), allow_pickle=False) as arrays:
        assert arrays["elements"].tolist() == HOSTILE
        assert np.array_equal(arrays["weights"], [beam.weights for beam in beams])
        assert np.array_equal(arrays["weights"], data["w"].T)


def test_the_matlab_script_has_a_name_it_can_run_under_and_no_users_text(tmp_path):
    path = tmp_path / "2'); quit; %.mat"
    script = export(hostile(), FORMATS["mat"], path).paths[1]
    assert re.fullmatch(r"[A-Za-z]\w*\.m", script.name)
    text = script.read_text()
    assert not any(word in text for word in ("quit", "delete", "alert"))
    assert bytes(map(int, re.search(r"uint8\(\[(.*?)\]\)", text)[1].split())).decode() == path.name
    assert "'Taper', w(:, beam)" in text


def test_an_element_that_matlab_lacks_goes_as_a_sampled_pattern(tmp_path):
    data = loadmat(written(synthesize(make_design(line(2), pencil(), element="3gpp")), "mat", tmp_path))
    assert data["element_db"].shape == (181, 361)
    assert data["element_db"][90, [180, 245, 360]] == pytest.approx([8, -4, -22])
    assert "CustomAntennaElement" in (tmp_path / "table_array.m").read_text()


def msi_cuts(path):
    lines = path.read_text().splitlines()
    starts = [lines.index(f"{title} 360") + 1 for title in ("HORIZONTAL", "VERTICAL")]
    cuts = [np.loadtxt(lines[start : start + 360]) for start in starts]
    assert all(cut[:, 0].tolist() == list(range(360)) for cut in cuts)
    return dict(each.split(" ", 1) for each in lines[: starts[0]]), cuts[0][:, 1], cuts[1][:, 1]


def test_msi_puts_downtilt_at_a_positive_angle_and_runs_clockwise(tmp_path):
    result = synthesize(make_design(grid(12, 12), pencil(20, -4), element="3gpp"))
    beam = result.beams[0]
    keys, horizontal, vertical = msi_cuts(written(result, "msi", tmp_path))
    assert next(iter(keys)) == "NAME"
    assert (keys["FREQUENCY"], keys["GAIN"]) == ("28000", f"{beam.metrics['directivity_dbi']:.2f} dBi")
    assert (horizontal.argmin(), vertical.argmin()) == (340, 4)
    assert min(horizontal.min(), vertical.min()) >= 0
    az, el = beam.metrics["peak_az"], beam.metrics["peak_el"]
    gain_db = db(direct_gain(grid(12, 12), beam.weights, [az, -10, az, az - 180], [el, el, 30, -10], "3gpp"))
    assert [horizontal[10], vertical[330], vertical[170]] == pytest.approx(gain_db[0] - gain_db[1:], abs=0.006)
    keys, horizontal, _ = msi_cuts(written(result, "msi", tmp_path, msi_clockwise=False))
    assert horizontal.argmin() == 20
    assert "anticlockwise" in keys["COMMENT"]


def test_msi_of_one_dipole_has_its_textbook_gain(tmp_path):
    keys, horizontal, _ = msi_cuts(
        written(synthesize(make_design(line(1), pencil(), element="dipole")), "msi", tmp_path)
    )
    assert keys["GAIN"] == "2.15 dBi"
    assert not horizontal.any()


@pytest.mark.parametrize("name", ["nec", "cst", "msi"])
def test_a_name_adds_no_line_to_a_file(tmp_path, name):
    result = steered_line()
    beams = tuple(replace(result.beams[0], name=each) for each in ("plain", *HOSTILE))
    paths = export(replace(result, beams=beams), FORMATS[name], tmp_path / "hostile.txt").paths
    assert len({len(path.read_text(encoding="ascii").splitlines()) for path in paths}) == 1


def test_elements_on_one_shifter_keep_their_own_offsets(tmp_path):
    _, weights = from_cst(written(shared(), "cst", tmp_path))
    assert np.angle(weights[2] / weights[1], deg=True) == pytest.approx(20)
