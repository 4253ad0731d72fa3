"""Small designs, and the physics written out as plain sums that share no code with the product."""

import numpy as np

from workbench.design.design import Design


def line(count, spacing=0.5):
    return grid(count, 1, spacing)


def grid(columns, rows, spacing=0.5):
    """(y, z) pairs in wavelengths, row by row from the lowest."""
    return [
        ((column - (columns - 1) / 2) * spacing, (row - (rows - 1) / 2) * spacing)
        for row in range(rows)
        for column in range(columns)
    ]


def pencil(az=0, el=0, **more):
    return {"goal": {"type": "pencil", "az": az, "el": el}, **more}


def design_data(positions, *beams, element="isotropic", extras=None, **more):
    """A design as its file holds it. ``extras`` maps an element's place to its further keys."""
    elements = [{"y": float(y), "z": float(z), **(extras or {}).get(n, {})} for n, (y, z) in enumerate(positions)]
    kind = {"type": element} if isinstance(element, str) else element
    return {
        "format": 1,
        "frequency_ghz": 28.0,
        "array": {"unit": "wavelength", "element": kind, "elements": elements},
        "beams": [{"name": f"beam {n}", **beam} for n, beam in enumerate(beams, 1)],
        **more,
    }


def make_design(positions, *beams, **more):
    return Design.parse(design_data(positions, *beams, **more))


def direct_field(positions, weights, az_deg, el_deg, element="isotropic"):
    az_deg, el_deg = np.broadcast_arrays(np.asarray(az_deg, float), np.asarray(el_deg, float))
    az, el = np.radians(az_deg), np.radians(el_deg)
    u, v = np.cos(el) * np.sin(az), np.sin(el)
    total = sum(w * np.exp(2j * np.pi * (y * u + z * v)) for (y, z), w in zip(positions, weights, strict=True))
    if element == "cosine":
        return total * np.sqrt(6) * np.maximum(np.cos(az) * np.cos(el), 0)
    if element == "3gpp":
        return total * 10 ** ((8 - np.minimum(12 * (az_deg / 65) ** 2 + 12 * (el_deg / 65) ** 2, 30)) / 20)
    assert element == "isotropic"
    return total


def direct_gain(positions, weights, az_deg, el_deg, element="isotropic"):
    return np.abs(direct_field(positions, weights, az_deg, el_deg, element)) ** 2 / np.sum(np.abs(weights) ** 2)


def db(power):
    return 10 * np.log10(np.maximum(power, 1e-30))


def direct_width(positions, weights, aim_deg, axis, efficiency=0.8, element="isotropic"):
    """(width, barycentre) in degrees, from a cut sampled every hundredth of a degree."""
    angles = np.linspace(-90, 90, 18001)
    directions = (angles, aim_deg[1]) if axis == "az" else (aim_deg[0], angles)
    power = direct_gain(positions, weights, *directions, element) * np.cos(np.radians(angles))
    below = (np.cumsum(power) - power / 2) / power.sum()
    centre = np.interp(0.5, below, angles)
    halves = np.arange(0, 180, 0.002)
    inside = np.interp(centre + halves, angles, below) - np.interp(centre - halves, angles, below)
    return 2 * np.interp(efficiency, inside, halves), centre
