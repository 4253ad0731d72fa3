import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from workbench.design.errors import BeambenchError
from workbench.formats.importing.catalogue import kind_of
from workbench.formats.importing.positions import plain
from workbench.formats.importing.positions.placing import Choices, ColumnsNeeded, UnitNeeded, place
from workbench.formats.importing.text import split_rows

# No turn or mirror image of this shape is the shape itself.
SHAPE = [(0, 0), (20, 0), (0, 10), (5, 30)]


def points(result):
    return np.c_[result.design.elements.y, result.design.elements.z]


def rows(form, scale=1.0):
    return "".join(form.format(n=n, a=a / scale, b=b / scale) + "\n" for n, (a, b) in enumerate(SHAPE, 1))


KICAD = (
    "### Footprint positions - created on 1 May ###\n## Unit = inches, Angle = deg.\n## Side : All\n"
    "# Ref  Val  Package  PosX  PosY  Rot  Side\nC1  4,7uF 16V  C0603  1.0  2.0  90.0  bottom\n"
    + rows("MK{n}  mic  LGA  {a:.9f}  {b:.9f}  0.0  top", 25.4)
    + "## End\n"
)
ALTIUM = "Altium Designer Pick and Place Locations\n\n=======\nDate:  12/03/24\nUnits used: mil\n\n"
CST = "# unit: meters\n# design frequency: 6500000000 Hz\n# Element\tX\tY\tZ\tMagnitude\tPhase\tPhi\tTheta\tGamma\n"
FILES = {
    "suffix.csv": "mic_idx,arm_idx,x_mm,y_mm\n" + rows("{n},7,{a},{b}"),
    "mixed-units.csv": "Y (cm);Z [mm]\n0;0\n2;0\n0;10\n0,5;30\n",
    "units-row.csv": "x,y\ncm,cm\n" + rows("{a},{b}", 10),
    "units-in-cells.csv": "Designator,Mid X,Mid Y,Layer\n" + rows("MK{n},{a}mm,{b}mm,T"),
    "unit-column.csv": "x,y,unit\n" + rows("{a},{b},cm", 10),
    "title.txt": "Positions in metres\n" + rows("{a} {b} 0.25", 1000),
    "counted.txt": "# unit: mm\n" + rows("{n} {a} {b} 0"),
    "board.pos": KICAD,
    "altium.csv": ALTIUM
    + '"Designator","Comment","Layer","Center-X(mil)","Center-Y(mil)","Rotation"\n'
    + rows('"MK{n}","a, b","TopLayer","{a}","{b}","90"', 0.0254),
    "altium.txt": ALTIUM
    + "Designator Comment Layer Center-X(mil) Center-Y(mil) Rotation Description\n"
    + rows('MK{n} "a, b" TopLayer {a} {b} 90 ""', 0.0254),
    "exportelement.txt": "Source Name   File Name   X   Y   Z\n" + rows("A[1,{n}]p:1 e_{n} {a:e} {b:e} 0.0e+00 ", 1000),
    "array.tsv": CST + rows("1,{n}\t{a}\t{b}\t0\t1\t0\t0\t0\t0", 1000),
    "mics.xml": '<?xml version="1.0" encoding="utf-16"?>\n<MicArray>\n'
    + rows('<pos Name="P \t{n}" x="\t{a}\t" y="{b}" z="0.3"/>', 1000)
    + "</MicArray>",
    "scope.tm/layout.txt": "# a station\n0, 0\n0.02 0, 0 # east\n0 0.01 0 0.1 0.1 0\n0.005,0.03\n",
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_shape(placed, source, name):
    result = placed(FILES[name], name, select="MK*" if "MK" in FILES[name] else "")
    assert points(result) == pytest.approx(np.array(SHAPE), abs=1e-6)
    assert result.design.array.unit == "mm"
    assert kind_of(source(FILES[name], name)) == "positions"


def test_ids_come_from_the_file(placed):
    firsts = [
        placed(FILES[name], name).design.elements.ids[0] for name in ("exportelement.txt", "mics.xml", "array.tsv")
    ]
    assert firsts == ["A[1,1]p:1", "P 1", "1,1"]
    assert placed("id,x_m,y_m\n1.0,0,0\n2.0,1,0").design.elements.ids == ("1", "2")


def test_cst_gives_its_frequency_and_amplitudes_and_its_phases_are_not_offsets(placed):
    result = placed(CST + rows("{n}\t{a}\t{b}\t0\t0.5\t45\t10\t0\t0", 1000), "a.tsv")
    elements = result.design.elements
    assert (result.design.frequency_ghz, set(elements.amplitude), set(elements.offset_deg)) == (6.5, {0.5}, {0})
    assert "rotations" in " ".join(result.warnings)
    assert "Column Phase" in " ".join(result.warnings)


def test_optional_columns(placed):
    text = "Name,y_wl,z_wl,Amplitude (dB),offset_rad,Dead,Channel\nA,0,0,-20,0.5,no,1\nB,0.5,0,,0,YES,1.0\nC,1,0,0,0,0,"
    result = placed(text)
    elements = result.design.elements
    assert result.design.array.unit == "wavelength"
    assert elements.amplitude == pytest.approx([0.1, 1, 1])
    assert elements.offset_deg == pytest.approx([28.64789, 0, 0])
    assert (elements.enabled.tolist(), elements.channels) == ([True, False, True], ("1", "1", None))
    assert "1 empty cell" in result.warnings[0]


@pytest.mark.parametrize(("unit", "mm"), [("mm", 1), ("cm", 10), ("m", 1000), ("mil", 0.0254), ("inch", 25.4)])
def test_a_chosen_unit_scales_to_millimetres(placed, unit, mm):
    assert points(placed(rows("{a},{b}"), unit=unit)) == pytest.approx(mm * np.array(SHAPE))


@pytest.mark.parametrize("name", ["p.csv", "layout.txt"])
def test_a_unit_is_never_guessed(placed, name):
    with pytest.raises(UnitNeeded):
        placed(rows("{a},{b}"), name)


def test_a_convention_can_be_overruled_but_a_stated_unit_cannot(placed):
    assert points(placed(FILES["mics.xml"], "m.xml", unit="mm"))[1, 0] == 0.02
    with pytest.raises(BeambenchError, match="its unit is inch, so it can't be read in mm"):
        placed(KICAD, "b.pos", unit="mm")


@pytest.mark.parametrize(
    "text", [rows("{n},{a},{b}"), "r,angle\n1,0\n1,90", "x,depth\n1,0\n2,0", rows("{a},{b},0,1,1")]
)
def test_columns_are_never_guessed(placed, text):
    with pytest.raises(ColumnsNeeded):
        placed(text, unit="mm")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,0\n1,5,0\n3,0\n4,0", "line 1: column 3 is empty"),
        ("id,x,y\nA,0,0\nB,1,0\nA,2,0", 'line 4: the id "A" is used on line 2 too'),
        ("x,y,amp\n0,0,-3", "negative amplitude.*dB"),
        ("x,y,enabled\n0,0,2", "neither on nor off"),
        ("x_mm,y_wl\n0,0", "mixes mm with wavelength"),
        ("x,y\n0,5 dB", "not a length"),
        ("x,y\n0,1e300", "far too large"),
        ("x,y\n", "no rows"),
        ("", "empty"),
        ("az,el,gain\n0,0,1", "an element's pattern"),
        ('{"format": 1}', "JSON"),
        ('<Calib><pos Name="a" factor="1"/></Calib><', "not valid XML|no table|no rows"),
        ('<?xml version="1.0"?>\n<Calib><pos Name="a" factor="1"/></Calib>', "calibration file"),
        ('<!DOCTYPE a [<!ENTITY b "1">]><MicArray><pos x="&b;" y="0"/></MicArray>', "entities"),
        ('<MicArray>\n<pos x="0" y="0"/>\n<pos x="a" y="0"/></MicArray>', 'line 3: "a" is not a number'),
        ("x,y\n" + "0,0\n" * 65_537, "past the limit of 65,536"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files_are_refused_with_the_cause(placed, text, message):
    with pytest.raises(BeambenchError, match=rf"file\.csv.*({message})"):
        placed(text, unit="mm")


@pytest.mark.parametrize(
    ("select", "ids"),
    [("mk*", "MK1 MK2 MK3 MK4"), ("MK[12];C?", "C1 MK1 MK2"), ("MK1,MK4", "MK1 MK4"), ("*1; side=TOP", "MK1")],
)
def test_the_filter(placed, select, ids):
    assert placed(KICAD, "b.pos", select=select).design.elements.ids == tuple(ids.split())


def test_the_filter_takes_brackets_in_names_and_explains_a_miss(placed):
    assert len(placed(FILES["exportelement.txt"], "e.txt", select="A[1,2]*").design.elements) == 1
    with pytest.raises(BeambenchError, match=r'no row matches "MK" in column Ref, which holds C1, MK1'):
        placed(KICAD, "b.pos", select="MK")
    warnings = " ".join(placed(KICAD, "b.pos").warnings)
    assert "4 MK*, 1 C*" in warnings
    assert "1 of the 5 parts are on the bottom" in warnings


@pytest.mark.parametrize(
    ("form", "choices", "facing", "signs"),
    [
        ("7,{a},{b}", {}, ("+x", "+z"), (1, 1)),
        ("{a},{b},7", {}, ("+z", "+y"), (1, 1)),
        ("{a},7,{b}", {}, ("-y", "+z"), (1, 1)),
        ("{a},7,{b}", {"front": "+y"}, ("+y", "+z"), (-1, 1)),
        ("{a},{b},7", {"front": "-z"}, ("-z", "+y"), (-1, 1)),
        ("{a},{b},7", {"up": "-y"}, ("+z", "-y"), (-1, -1)),
    ],
)
def test_a_plane_is_laid_flat_and_its_front_is_stated(placed, form, choices, facing, signs):
    result = placed("x,y,z\n" + rows(form), unit="mm", **choices)
    assert points(result).tolist() == (np.array(SHAPE) * signs).tolist()
    assert (result.front, result.up) == facing
    assert f"The front is the file's {facing[0]} and up is its {facing[1]}" in " ".join(result.facts)


@given(st.tuples(*[st.floats(-180, 180)] * 3))
def test_any_plane_keeps_its_distances_and_its_handedness_from_the_stated_front(angles):
    solid = Rotation.from_euler("xyz", angles, degrees=True).apply(np.c_[SHAPE, np.zeros(4)]) + 100
    text = "x_mm,y_mm,z_mm\n" + "\n".join(",".join(f"{part:.7f}" for part in point) for point in solid)
    result = place(plain.listing_of(split_rows(text)), Choices())
    flat = points(result)
    for first in range(4):
        expected = np.linalg.norm(np.array(SHAPE) - SHAPE[first], axis=1)
        assert np.linalg.norm(flat - flat[first], axis=1) == pytest.approx(expected, abs=1e-5)
    normal = np.cross(solid[1] - solid[0], solid[2] - solid[0])
    toward_front = normal["xyz".index(result.front[1])] * int(result.front[0] + "1")
    assert np.sign(np.linalg.det(flat[1:3] - flat[0])) == np.sign(toward_front)


def test_a_line_along_y_follows_its_format(placed):
    level = placed("x,y,z\n0,0,0\n0,5,0\n0,10,0", unit="mm")
    assert points(level)[2].tolist() == [10, 0]
    assert "stays level" in level.warnings[0]
    assert points(placed("x,y\n0,0\n0,5\n0,10", unit="mm"))[2].tolist() == [0, 10]
    assert points(placed(CST + "1\t0\t0\t0\t1\t0\t0\t0\t0\n2\t0\t0.01\t0\t1\t0\t0\t0\t0"))[1].tolist() == [0, 10]
    slanted = points(placed("x,y,z\n0,0,0\n1,2,2\n2,4,4", unit="mm"))
    assert np.linalg.norm(slanted[2] - slanted[0]) == pytest.approx(6)


def test_points_off_a_plane_are_refused_with_how_far(placed):
    grid = "x_mm,y_mm,z_mm\n" + "".join(f"{5 * a},{5 * b},0\n" for a in range(4) for b in range(4))
    with pytest.raises(BeambenchError, match=r"line 7: .*one plane.* by 0.5 mm \(0.047 λ\)"):
        placed(grid.replace("\n5,5,0", "\n5,5,0.5"), frequency_ghz=28)
    assert "by up to 0.02 mm" in placed(grid.replace("\n5,5,0", "\n5,5,0.02"), frequency_ghz=28).warnings[0]
    with pytest.raises(BeambenchError, match=r"the front can't be \+x"):
        placed(grid, front="+x")
    with pytest.raises(BeambenchError, match="up can't be -z"):
        placed(grid, up="-z")


def test_the_default_frequency_gives_half_wave_spacing_within_the_limits(placed):
    assert placed("x_m,y_m\n0,0\n1.5,0\n3,0").design.frequency_ghz == 0.0999
    sparse = "x_m,y_m\n0,0\n0.01,0\n900,900\n900.01,900"
    assert np.ptp(placed(sparse).design.positions_wavelengths[0]) < 256
    with pytest.raises(BeambenchError, match="wrong unit or frequency"):
        placed(sparse, frequency_ghz=28)
