from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench
from tests.support import direct_field, grid, line, make_design, pencil


def solved(positions, beam, **more):
    return workbench.synthesize(make_design(positions, beam, **more)).beams[0]


@pytest.mark.parametrize("method", ["optimized", "published"])
@pytest.mark.parametrize(("positions", "aim"), [(line(4), (30, 0)), (grid(1, 4), (0, 30))])
def test_steering_right_or_up_makes_phase_fall(method, positions, aim):
    phase_deg = solved(positions, pencil(*aim, method=method)).phase_deg
    assert (phase_deg - phase_deg[0] + 1e-6) % 360 == pytest.approx([0, 270, 180, 90], abs=1e-5)


def test_an_offset_is_taken_off_the_command_and_a_dead_element_gets_its_shifters_phase():
    extras = {0: {"offset_deg": 25}, 1: {"enabled": False}, 2: {"channel": "a"}, 3: {"channel": "a", "enabled": False}}
    beam = solved(line(4), pencil(20), extras=extras)
    assert np.abs(direct_field(line(4), beam.weights, 20, 0)) == pytest.approx(2)
    assert beam.weights[0] == pytest.approx(np.exp(1j * np.radians(beam.phase_deg[0] + 25)))
    assert [beam.phase_deg[1], beam.phase_deg[3]] == [0, beam.phase_deg[2]]
    assert [beam.weights[1], beam.weights[3]] == [0, 0]


@given(st.integers(0, 10**6), st.sampled_from([2, 3, 4]))
def test_steering_on_steps_is_the_best_of_all_codes(seed, steps):
    rng = np.random.default_rng(seed)
    positions, amplitudes, aim = rng.uniform(-1, 1, (5, 2)), rng.uniform(0.2, 1, 5), rng.uniform(-60, 60, 2)
    extras = {n: {"amplitude": amplitude} for n, amplitude in enumerate(amplitudes)}
    beam = solved(positions, pencil(*aim), extras=extras, hardware={"phase_states": steps})
    every = amplitudes * np.exp(2j * np.pi * np.array(list(product(range(steps), repeat=5))) / steps)
    best = np.abs(direct_field(positions, every.T, *aim)).max()
    assert np.abs(direct_field(positions, beam.weights, *aim)) == pytest.approx(best)
