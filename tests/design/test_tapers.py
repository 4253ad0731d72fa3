import numpy as np
import pytest

from workbench.design import layouts, tapers
from workbench.design.elements import Elements


def sidelobes_db(elements, turn_deg=0.0):
    """Each sidelobe's level, outward from the beam, by a plain sum on one cut through boresight."""
    along = elements.y * np.cos(np.radians(turn_deg)) + elements.z * np.sin(np.radians(turn_deg))
    field = np.abs(np.exp(2j * np.pi * np.outer(np.linspace(0, 1, 1501), along)) @ elements.amplitude)
    peaks = (field[1:-1] > field[:-2]) & (field[1:-1] > field[2:])
    return 20 * np.log10(field[1:-1][peaks] / field[0])


@pytest.mark.parametrize(
    ("layout", "turn_deg"),
    [
        (layouts.Line(count=15), 0),
        (layouts.Line(count=16, axis="z"), 90),
        (layouts.Rectangle(columns=12, rows=7), 0),
        (layouts.Rectangle(columns=12, rows=7), 90),
        (layouts.Triangular(columns=10, rows=8), 0),
    ],
)
def test_chebyshev_puts_every_sidelobe_at_the_level(layout, turn_deg):
    levels = sidelobes_db(tapers.Chebyshev(sidelobe_db=-27.5).apply(layout.elements()), turn_deg)
    assert len(levels) >= 2
    assert levels == pytest.approx(-27.5, abs=0.02)


def test_chebyshev_survives_a_files_rounding_and_any_order():
    y = np.round(np.random.default_rng(1).permutation(20) * 5.353437, 2)
    amplitude = tapers.Chebyshev().amplitudes(y, np.zeros(20))
    assert amplitude[np.argsort(y)] == pytest.approx(tapers.Chebyshev().window(20))


@pytest.mark.parametrize(
    ("taper", "level_db"),
    [
        (tapers.Uniform(), -13.26),
        (tapers.Taylor(sidelobe_db=-35.0, nbar=5), -35.2),
        (tapers.Hamming(), -42.5),
        (tapers.Hann(), -31.5),
        (tapers.Blackman(), -58.1),
        (tapers.Kaiser(), -30.5),
        (tapers.CosinePedestal(), -20.1),
    ],
)
def test_windows_have_their_textbook_sidelobes(taper, level_db):
    assert sidelobes_db(taper.apply(layouts.Line(count=64).elements())).max() == pytest.approx(level_db, abs=0.35)


@pytest.mark.parametrize("layout", [layouts.Sunflower(count=500, spacing=0.5), layouts.FilledCircle(radius=7.0)])
def test_circular_taylor_holds_its_level_on_every_cut_of_a_disc(layout):
    elements = tapers.Taylor(over="radius").apply(layout.elements())
    for turn_deg in (0, 20, 45):
        assert sidelobes_db(elements, turn_deg)[0] == pytest.approx(-30.5, abs=1)


def test_one_axis_leaves_the_other_alone():
    amplitude = tapers.Hamming(over="z").apply(layouts.Rectangle(columns=2, rows=3).elements()).amplitude
    assert amplitude == pytest.approx([0.08, 0.08, 1, 1, 0.08, 0.08])


@pytest.mark.parametrize("kind", tapers.TAPERS.values())
@pytest.mark.parametrize("over", ["y and z", "y", "z", "radius"])
def test_any_taper_suits_any_layout(kind, over):
    odd = [Elements.at([0], [0]), Elements.at([1, 1], [2, 2]), Elements.at([0, 1], [0, 1])]
    for elements in [*odd, *(layout().elements() for layout in layouts.LAYOUTS.values())]:
        amplitude = kind(over=over).apply(elements).amplitude
        assert amplitude.max() == 1
        assert amplitude.min() > 0
    assert len(kind(over=over).apply(Elements.at([], []))) == 0
