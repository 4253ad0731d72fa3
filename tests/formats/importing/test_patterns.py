import numpy as np
import pytest

import workbench
from tests.support import db, direct_gain, line, make_design, pencil
from workbench.design.errors import BeambenchError
from workbench.design.storage import design_text, parse_design
from workbench.formats.importing.catalogue import kind_of, read_pattern
from workbench.formats.importing.patterns.tabulating import nearest_recording, tabulate
from workbench.radiation.element_patterns import element_field

THETAS, PHIS = range(0, 181, 5), range(0, 361, 10)
AZ, EL = np.array([0, 30, -30, 0, 0, 47, -101.0]), np.array([0, 0, 0, 30, -30, 23, -12.0])


def field(x, y, z):
    """Leans toward +x and, less, toward +y, so that any turn or mirror image shows. Its mean square is 1."""
    return (2 + z + 0.4 * x + 0.2 * y) / np.sqrt(4 + (1 + 0.16 + 0.04) / 3)


def field_at(theta_deg, phi_deg):
    theta, phi = np.radians(theta_deg), np.radians(phi_deg)
    return field(np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta))


def expected_db(az_deg=AZ, el_deg=EL):
    """With the file's +z as boresight, its x is the array's y, and its y the array's z."""
    az, el = np.radians(az_deg), np.radians(el_deg)
    return 20 * np.log10(field(np.cos(el) * np.sin(az), np.sin(el), np.cos(el) * np.cos(az)))


def gain_db(done, az=AZ, el=EL):
    return db(element_field(done.table)(np.asarray(az, float), np.asarray(el, float)) ** 2)


def parts(value):
    return f"{0.6 * value:.6e} 0 0 {-0.8 * value:.6e}"


def ffd_rows(scale):
    return "".join(parts(scale * field_at(t, p)) + "\n" for t in THETAS for p in PHIS)


# With this power radiated, r·E in volts is the square root of the directivity.
UNIT_POWER_W = 4 * np.pi / (2 * 376.730313)
FFS = (
    "// CST Farfield Source File\n \n// Version:\n3.0\n\n// #Frequencies\n1\n\n// zAxis\n0 0 1\n\n"
    f"// Radiated/Accepted/Stimulated Power , Frequency\n{4 * UNIT_POWER_W}\n0.4\n0.5\n1.0e+10\n\n"
    "// >> Total #phi samples, total #theta samples\n37 37\n\n"
    "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):\n"
) + "".join(f"{p} {t} {parts(2 * field_at(t, p))}\n" for p in PHIS for t in THETAS)
REPORT = '"Freq [GHz]","Phi [deg]","Theta [deg]","GainTotal []"\n'


def cst_ascii(heading, value):
    header = f"Theta [deg.]  Phi   [deg.]  {heading}   Abs(Theta)[dBi   ]\n{'-' * 60}\n"
    return header + "".join(f" {t} {p} {value(field_at(t, p)):.6e} 0\n" for p in PHIS[:-1] for t in THETAS)


def report(heading, value):
    rows = (f"2.4,{p},{t},{value(field_at(t, p))}\n" for p in range(0, 180, 10) for t in range(-180, 181, 5))
    return REPORT.replace("GainTotal []", heading) + "".join(rows)


FILES = {
    "plain.ffd": "0 180 37\n0 360 37\n" + ffd_rows(7),
    "commas.FFD": "0,180,37\n0;360;37\nFREQUENCIES 1\nfrequency 1e9\n" + ffd_rows(7).replace(" ", ", "),
    "source.ffs": FFS,
    "unknown-power.ffs": FFS.replace(str(4 * UNIT_POWER_W), "-1"),
    "dbi.txt": cst_ascii("Abs(Dir.)[dBi   ]", lambda e: 20 * np.log10(e)),
    "linear.txt": cst_ascii("Abs(Gain)[      ]", np.square),
    "volts.txt": cst_ascii("Abs(E   )[V/m   ]", lambda e: 9 * e),
    "linear.csv": report("GainTotal []", np.square),
    "db.csv": report("dB(RealizedGainTotal) []", lambda e: 20 * np.log10(e)),
    "field.csv": report("rETotal [mV]", lambda e: 900 * e),
    "spherical.csv": "theta,phi,gain_linear\n"
    + "".join(f"{t},{p},{field_at(t, p) ** 2}\n" for t in THETAS for p in PHIS),
}


@pytest.fixture
def tabulated(source):
    def read(text, name="p.csv", **choices):
        file = read_pattern(source(text, name))[1]
        return tabulate(file, file.recordings[0], **choices)

    return read


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_pattern(tabulated, source, name):
    done = tabulated(FILES[name], name)
    assert gain_db(done) == pytest.approx(expected_db(), abs=0.02)
    assert done.warnings == []
    assert kind_of(source(FILES[name], name)) == "pattern"


def test_the_user_picks_boresight_and_is_warned_of_a_poor_pick(tabulated):
    done = tabulated(FFS, "a.ffs", front="-x", up="+z")
    # Facing −x with +z up, +az turns toward −y.
    expected = 20 * np.log10([field(-1, 0, 0), field(0, -1, 0), field(0, 0, 1)])
    assert gain_db(done, [0, 90, 0], [0, 0, 90]) == pytest.approx(expected, abs=1e-3)
    assert "from boresight" in done.warnings[0]
    assert "nearest to the file's +z" in done.warnings[0]


def test_each_frequency_is_its_own_pattern(source):
    text = (
        "0 180 37\n0 360 37\nFrequencies 2\nFrequency 1e9\n" + "1 0 0 0\n" * 37**2 + "Frequency 2.5e9\n" + ffd_rows(1)
    )
    file = read_pattern(source(text, "a.ffd"))[1]
    assert gain_db(tabulate(file, nearest_recording(file, 1.2))) == pytest.approx(0, abs=1e-3)
    assert gain_db(tabulate(file, nearest_recording(file, 28))) == pytest.approx(expected_db(), abs=0.02)


def test_a_wide_report_is_rebuilt_from_its_cuts(source):
    cuts = [(ghz, phi) for ghz in ("60GHz", "2400MHz") for phi in (0, 90)]
    header = '"Theta [deg]",' + ",".join(f"\"dB(GainTotal) [] - Freq='{f}' Phi='{p}deg'\"" for f, p in cuts)
    rows = (",".join(map(str, [t, *(20 * np.log10(field_at(t, p)) for _, p in cuts)])) for t in range(-180, 181, 5))
    file = read_pattern(source("\n".join([header, *rows])))[1]
    assert [each.frequency_ghz for each in file.recordings] == [60, 2.4]
    done = tabulate(file, file.recordings[1])
    assert gain_db(done)[:5] == pytest.approx(expected_db()[:5], abs=1e-3)
    assert gain_db(done) == pytest.approx(expected_db(), abs=0.6)
    assert "rebuilt from 2 cuts" in done.warnings[0]


def test_design_variables_keep_their_patterns_apart(source):
    rows = "".join(f"{size},1,0,{t},{size}\n" for size in (2, 4) for t in range(-180, 181, 30))
    file = read_pattern(source('"L [mm]",' + REPORT + rows))[1]
    assert [each.label for each in file.recordings] == ["GainTotal, L = 2mm", "GainTotal, L = 4mm"]
    assert gain_db(tabulate(file, file.recordings[1])) == pytest.approx(6.0206, abs=1e-3)


def msi(gain="GAIN 10", comment="made up"):
    """Squinted 20° clockwise, and tilted 6° down."""
    cuts = (
        [f"{a} {min(12 * (((a - peak + 180) % 360 - 180) / 65) ** 2, 40):.4f}" for a in range(360)] for peak in (20, 6)
    )
    level, upright = ("\r\n".join(cut) for cut in cuts)
    top = f"\r\nNAME x\r\nFREQUENCY\t2450\r\n{gain}\r\nCOMMENT {comment}\r\n"
    return f"{top}HORIZONTAL 360\r\n{level}\r\nVERTICAL 360\r\n{upright}"


@pytest.mark.parametrize(
    ("text", "peak_dbi", "peak_az"),
    [(msi(), 12.15, -20), (msi("GAIN 10 dBi"), 10, -20), (msi("gain 10,5dBd", "angles run anticlockwise"), 12.65, 20)],
    ids=["bare", "dBi", "anticlockwise"],
)
def test_msi_cuts_are_losses_that_run_clockwise_and_downward(tabulated, text, peak_dbi, peak_az):
    done = tabulated(text, "a.msi")
    expected = peak_dbi - 12 * ((AZ - peak_az) / 65) ** 2 - 12 * ((EL + 6) / 65) ** 2
    assert gain_db(done)[:6] == pytest.approx(expected[:6], abs=1e-3)
    assert done.facts[0] == f"The peak is {peak_dbi:.2f} dB at az {peak_az}°, el -6°."
    assert done.table.name == "a.msi, 2.45 GHz"
    assert "rebuilt" in done.warnings[0]


def az_el(azimuths, elevations, gain):
    return "Azimuth (deg),Elevation (deg),Gain (dBi)\n" + "".join(
        f"{az},{el},{gain(az, el)}\n" for el in elevations for az in azimuths
    )


def ramp_db(az, el):
    return 20 * np.log10((2 + az / 200) * (1 + el / 100))


def test_an_uneven_grid_is_kept_and_interpolated_by_angle(tabulated):
    azimuths, elevations = [45, -170, -10, 0, 1, 5, 90, 170], [90, -90, -2.5, 0, 7]
    done = tabulated(az_el(azimuths, elevations, ramp_db))
    assert done.table.el == (-90, -2.5, 0, 7, 90)
    assert gain_db(done) == pytest.approx(ramp_db(AZ, EL), abs=1e-3)


def test_an_uneven_grid_interpolates_when_turned_too(tabulated):
    thetas, phis = [*range(0, 40), *range(40, 181, 7)], [*range(0, 90, 3), *range(90, 360, 9)]
    done = tabulated(
        "theta,phi,gain_linear\n" + "".join(f"{t},{p},{field_at(t, p) ** 2}\n" for t in thetas for p in phis)
    )
    assert gain_db(done) == pytest.approx(expected_db(), abs=0.02)


@pytest.mark.parametrize("azimuths", [range(-90, 91, 30), [*range(0, 91, 10), *range(270, 360, 10)], [-90, 0, 90]])
def test_what_the_file_leaves_out_radiates_nothing(tabulated, azimuths):
    done = tabulated(az_el(azimuths, range(-90, 91, 30), lambda az, el: 3))
    assert gain_db(done, [140, -140], [0, 0]).max() <= -200
    assert gain_db(done, [-80, 80], [10, 10]) == pytest.approx(3)
    assert "only part of the sphere" in done.warnings[0]


def test_cuts_in_azimuth_and_elevation(tabulated):
    def gain(az, el):
        return 8 - ((az - 10) / 30) ** 2 - ((el - 5) / 20) ** 2

    level = az_el(range(-180, 180, 5), [0], gain)
    both = level + az_el([0], range(-90, 91, 5), gain).split("\n", 1)[1]
    assert gain_db(tabulated(both)) == pytest.approx(gain(AZ, EL), abs=0.03)
    assert gain_db(tabulated(level))[:3] == pytest.approx(gain(AZ, EL)[:3], abs=1e-3)
    assert "rebuilt from 1 cut" in tabulated(level).warnings[0]


def test_a_bare_gain_that_could_be_linear_offers_both(source):
    file = read_pattern(source(az_el(range(-180, 180, 30), [-45, 45], lambda az, el: 2).replace(" (dBi)", "")))[1]
    done = [tabulate(file, each) for each in file.recordings]
    assert [gain_db(each)[0] for each in done] == pytest.approx([2, 3.0103])
    assert "dB or linear" in done[0].warnings[0]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.ffd", FILES["plain.ffd"][:2000], "line 3: its ranges need 1,369 rows"),
        ("a.ffd", "0 90 2\n0 0 1\n1 0 0 0\n1 0 x 0", 'line 4: "x" is not a number'),
        ("a.ffd", "0 90 2\n0 0 1\nFrequencies 2\nFrequency 1\n1 0 0 0\n1 0 0 0", "states 2 frequencies"),
        ("a.ffd", "0 90 2\n0 0 1\n0 0 0 0\n0 0 0 0", "zero in every direction"),
        ("a.ffs", FFS[:5000], "need 1,369 rows"),
        ("a.msi", msi()[:-40], "states 360 rows"),
        ("a.msi", msi().replace("\n90 ", "\n90 -"), "a loss is positive"),
        ("a.csv", REPORT + "1,0,0,-3\n1,0,90,1", "isn't in dB"),
        ("a.csv", '"Theta [deg]","GainTotal []"\n0,1\n90,1', "gives Phi"),
        ("a.csv", "az,el,gain_db\n0,0,1\n0,10,1\n0,0,5", "two different values"),
        ("a.csv", "az,el,gain_db\n" + "".join(f"{n * 7},{n},1\n" for n in range(40)), "neither a grid"),
        ("a.csv", "x,y\n0,0", "no known format"),
    ],
    ids=lambda value: value[:15],
)
def test_bad_patterns_are_refused_with_the_cause(tabulated, name, text, message):
    with pytest.raises(BeambenchError, match=rf"{name}.*{message}"):
        tabulated(text, name)


def test_the_table_is_saved_and_engines_and_metrics_use_it(tabulated):
    def leaning_db(az, el):
        return 6 - ((az - 40) / 25) ** 2 - (el / 40) ** 2

    table = tabulated(az_el(range(-180, 181, 2), range(-90, 91, 6), leaning_db)).table
    ceiling = {"type": "ceiling", "az": [40, 50], "level_db": -20}
    plain = make_design(line(8), pencil(0), pencil(0, constraints=[ceiling], max_loss_db=3))
    design = parse_design(design_text(plain.changed(array=plain.array.changed(element=table))), "saved")
    assert design.array.element == table
    steered, shaped = workbench.synthesize(design).beams
    az = np.linspace(-90, 90, 3601)
    levels = [db(direct_gain(line(8), beam.weights, az, 0)) + leaning_db(az, 0) for beam in (steered, shaped)]
    assert steered.metrics["gain_db"] == pytest.approx(levels[0][1800], abs=0.01)
    assert steered.metrics["peak_az"] == pytest.approx(az[levels[0].argmax()], abs=0.15)
    assert steered.metrics["peak_az"] > 0.3
    # The element is 2.5 dB stronger in the ceiling than at the aim, which an engine blind to it would miss by.
    assert shaped.met
    assert levels[1][(az >= 40) & (az <= 50)].max() - levels[1][1800] < -19.95
