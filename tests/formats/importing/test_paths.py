import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.design.errors import BeambenchError
from workbench.formats.importing.catalogue import kind_of
from workbench.formats.importing.paths import fit_cluster, path_columns, read_paths, share_covered
from workbench.formats.importing.text import split_rows


def paths_in(text, in_db=None):
    table = split_rows(text)
    return read_paths(table, path_columns(table), in_db)


def test_the_fit_is_the_weighted_mean_and_spread():
    cluster = fit_cluster([10, 30], [4, 0], [3, 1])
    assert (cluster.az, cluster.el) == (15, 3)
    assert (cluster.sigma_az, cluster.sigma_el) == pytest.approx((75**0.5, 3**0.5), abs=1e-4)


@given(st.floats(-180, 180), st.floats(0.5, 25))
def test_a_sampled_gaussian_is_recovered_anywhere_on_the_circle(centre, sigma):
    steps = np.linspace(-6, 6, 61)
    cluster = fit_cluster((centre + sigma * steps + 180) % 360 - 180, 0, np.exp(-(steps**2) / 2))
    assert (cluster.az - centre + 180) % 360 - 180 == pytest.approx(0, abs=1e-3)
    assert (cluster.sigma_az, cluster.sigma_el) == pytest.approx((sigma, 0), abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "178 5 0\n-176 5 -10",
        "AoD (deg);ZoD (deg);Power [dB];Delay\n178;85;13;0\n184;85;3;1,5",
        "power_linear,azimuth_rad,el\n2,3.1066861,5\n0.2,-3.0717795,5",
        "az,el,power\n178°,5°,20 dBm\n-176°,5°,10 dBm",
    ],
)
def test_paths_read_the_same_in_db_or_linear_across_the_seam(text):
    paths = paths_in(text)
    cluster = fit_cluster(paths.az_deg, paths.el_deg, paths.power)
    expected = (178 + 6 / 11, 5, 6 * 10**0.5 / 11)
    assert (cluster.az, cluster.el, cluster.sigma_az) == pytest.approx(expected, abs=1e-3)
    assert share_covered(cluster, paths) == pytest.approx(10 / 11)


def test_a_scale_is_never_guessed():
    with pytest.raises(BeambenchError, match="dB or linear"):
        paths_in("10 1\n20 11")
    assert paths_in("10 1\n20 11", in_db=True).power == pytest.approx([0.1, 1])
    assert paths_in("10 1\n20 10", in_db=False).power == pytest.approx([0.1, 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "one path or more"),
        ("aod,aoa,power_db\n1,2,0", "choose the column of azimuths"),
        ("az,el,power_db\n1,95,0", 'line 2: "95" is not from -90° to 90°'),
        ("az,power_linear\n1,-3", "negative"),
        ("az,power_linear\n1,0", "every power is 0"),
    ],
)
def test_bad_paths_are_refused(text, message):
    with pytest.raises(BeambenchError, match=message):
        paths_in(text)


def test_paths_from_all_around_are_no_cluster(source):
    with pytest.raises(BeambenchError, match="too wide"):
        fit_cluster(np.arange(0, 360, 30), 0, 1)
    assert kind_of(source("az,el,power_db\n1,2,0")) == "paths"
