import errno
import json
import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench
from tests.support import design_data, line, make_design, pencil
from workbench.design.storage import design_text, parse_design

NAMES = st.text(min_size=1, max_size=8).filter(str.strip)
NUMBERS = st.floats(-20, 20)


@given(
    st.lists(
        st.fixed_dictionaries(
            {"y": NUMBERS, "z": NUMBERS},
            optional={
                "enabled": st.booleans(),
                "amplitude": st.floats(1e-6, 5),
                "offset_deg": NUMBERS,
                "channel": NAMES,
            },
        ),
        max_size=6,
    ),
    NAMES,
)
def test_any_design_reads_back_the_same(elements, name):
    data = design_data([], pencil(12.3456789012345) | {"name": name})
    data["array"]["elements"] = elements
    design = workbench.Design.parse(data)
    assert parse_design(design_text(design).encode(), "saved") == design


def test_ids_default_to_places_and_are_always_saved():
    saved = json.loads(design_text(make_design(line(3), extras={1: {"id": "feed"}})))
    assert [element["id"] for element in saved["array"]["elements"]] == ["1", "feed", "3"]


def test_a_whole_number_names_the_same_channel_as_its_text():
    design = make_design(line(4), extras={0: {"channel": 7}, 2: {"channel": "7"}, 3: {"channel": 1}})
    assert design.elements.shifter.tolist() == [0, 1, 0, 2]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_file_saved_by_another_editor_reads_the_same(tmp_path, encoding):
    design = make_design(line(2), pencil(name="Süd 南"), hardware={"phase_bits": 6})
    text = design_text(design).replace('"phase_bits": 6', '"phase_bits": 6.0').replace("\n", "\r\n")
    (tmp_path / "design.json").write_bytes(text.encode(encoding))
    assert workbench.load_design(tmp_path / "design.json") == design


def test_an_array_in_mm_keeps_its_size_when_the_frequency_changes():
    in_wavelengths = make_design(line(2))
    in_mm = in_wavelengths.in_unit("mm")
    assert in_mm.elements.y[1] == pytest.approx(299.792458 / 28 / 4)
    assert in_mm.changed(frequency_ghz=56).positions_wavelengths[0][1] == pytest.approx(0.5)
    assert in_wavelengths.changed(frequency_ghz=56).positions_wavelengths[0][1] == 0.25


@pytest.mark.parametrize("failing", ["fsync", "replace"])
def test_a_failed_save_leaves_the_old_file_and_no_other(tmp_path, monkeypatch, failing):
    path = tmp_path / "design.json"
    workbench.save_design(make_design(line(2)), path)
    before = path.read_bytes()

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(*((os, "fsync") if failing == "fsync" else (Path, "replace")), full)
    with pytest.raises(workbench.BeambenchError, match="the disk is full"):
        workbench.save_design(make_design(line(3)), path)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_saving_through_a_link_keeps_the_link_and_the_mode(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    workbench.save_design(make_design(line(2)), link)
    assert link.is_symlink()
    assert real.stat().st_mode & 0o777 == 0o640
    assert len(workbench.load_design(real).elements) == 2
