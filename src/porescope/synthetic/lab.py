"""Synthetic laboratory data for the demo: three limestone plugs under pressure, and waveforms through one of them."""

from pathlib import Path
from typing import Any

import numpy as np

from porescope.arrays import Floats

APERTURE = 1e-8
"""m."""
PLUGS = {"P-1": (0.03, 0.16, 12.0), "P-2": (0.07, 0.12, 16.0), "P-3": (0.12, 0.18, 14.0)}
"""Porosity, crack density without load, and the pressure (MPa) over which that falls by e."""

_PRESSURES = np.array([2.0, 5, 10, 15, 20, 30, 40, 50, 65, 80])
_RECORDED, _RECORDED_AT = "P-3", (5, 15, 30)
_LENGTH, _DELAY, _ALUMINIUM = 0.05, 3.2, 6320.0  # m, µs, m/s
_TABLE, _REFERENCE = "lab/plugs.csv", "lab/aluminium.csv"
_WAVEFORMS = {pressure: f"lab/{_RECORDED}_{pressure}MPa.csv" for pressure in _RECORDED_AT}

LAB_FILES = [_TABLE, _REFERENCE, *_WAVEFORMS.values()]


def lab_block() -> dict[str, Any]:
    """The study's ``lab`` section for these files."""
    return {
        "tables": [{"file": _TABLE, "mineral": "calcite"}],
        "reference": {"file": _REFERENCE, "length": _LENGTH},
        "waveforms": [
            {"file": file, "length": _LENGTH, "sample": _RECORDED, "pressure": pressure}
            for pressure, file in _WAVEFORMS.items()
        ],
    }


def write_lab(folder: Path, seed: int = 0) -> dict[str, Any]:
    """Write `LAB_FILES` under ``folder``, and return `lab_block`."""
    rng = np.random.default_rng(seed)
    (folder / "lab").mkdir(parents=True, exist_ok=True)
    lines = ["sample,state,pressure [MPa],porosity [%],rho [g/cm3],vp [m/s],vs [m/s],qp"]
    for sample, plug in PLUGS.items():
        for state, (vp, vs, rho, inverse_q) in _measurements(*plug).items():
            for n, pressure in enumerate(_PRESSURES):
                velocities = ",".join(f"{v[n] * rng.normal(1, 0.002):.0f}" for v in (vp, vs))
                tabulated = sample != _RECORDED and inverse_q[n] > 0.003
                q = f"{np.exp(0.08 * rng.normal()) / inverse_q[n]:.1f}" if tabulated else ""
                lines.append(f"{sample},{state},{pressure:g},{100 * plug[0]:g},{rho:.3f},{velocities},{q}")
                if sample == _RECORDED and state == "saturated" and pressure in _WAVEFORMS:
                    _save(folder / _WAVEFORMS[pressure], "mV", *transmitted_pulse(vp[n], inverse_q[n], 0.04, rng))
    (folder / _TABLE).write_text("\n".join(lines) + "\n")
    _save(folder / _REFERENCE, "V", *transmitted_pulse(_ALUMINIUM, 0.0, 0.025, rng))
    return lab_block()


def transmitted_pulse(
    velocity: float, inverse_q: float, step: float, rng: np.random.Generator, noise: float = 0.003
) -> tuple[Floats, Floats]:
    """Time (µs, every ``step``) and amplitude of a 1 MHz pulse through 50 mm, with cross-talk, an echo and noise.

    The medium has Kjartansson's constant Q, and ``velocity`` (m/s) at 1 MHz.
    """
    time = np.arange(0, 160, step)
    frequency = np.maximum(np.fft.rfftfreq(len(time), step), 1e-6)  # MHz
    source = time**2 * np.exp(-3.5 * time) * np.sin(2 * np.pi * time)
    exponent = np.arctan(inverse_q) / np.pi
    phase = 2 * np.pi * frequency ** (1 - exponent) * 1e6 * _LENGTH / velocity
    travel = np.exp(-phase * (np.tan(np.pi * exponent / 2) + 1j))
    wave = np.fft.irfft(np.fft.rfft(source) * (travel + 0.3 * travel**3) * np.exp(-2j * np.pi * frequency * _DELAY))
    kept = round(40 / step)
    wave = wave[:kept] / np.abs(wave).max() + 2 * np.exp(-time[:kept] / 0.2) * np.cos(20 * time[:kept])
    return time[:kept], wave + noise * rng.normal(size=kept)


def _measurements(porosity: float, density: float, closing: float) -> dict[str, tuple[Floats, Floats, float, Floats]]:
    """Vp, Vs, density and 1/Q by state. The frame is self-consistent, where the analysis lets no cracks interact."""
    from porescope.physics.biot_rayleigh import BiotRayleigh  # numba is slow to import, and `lab_block` does without
    from porescope.physics.materials import BRINE, MINERALS, ElasticProperties
    from porescope.physics.self_consistent_medium import self_consistent

    calcite, aspect_ratio = MINERALS["calcite"], 1.6e-5 * closing
    cracks = 4 * np.pi / 3 * aspect_ratio * density * np.exp(-_PRESSURES / closing)
    frame = self_consistent(calcite.k, calcite.g, 0.0, 0.0, aspect_ratio, cracks, porosity - cracks)
    dry = ElasticProperties.from_moduli(*frame, calcite.rho * (1 - porosity))
    wet = BiotRayleigh(APERTURE, frame_aspect_ratio=None).wave(calcite, BRINE, porosity, cracks, aspect_ratio, 1e6)
    return {
        state: (np.asarray(elastic.vp), np.asarray(elastic.vs), float(np.mean(elastic.rho)), np.asarray(inverse_q))
        for state, elastic, inverse_q in (("dry", dry, 0 * cracks), ("saturated", wet.elastic, wet.inverse_q))
    }


def _save(path: Path, unit: str, time: Floats, amplitude: Floats) -> None:
    columns = np.column_stack([time, amplitude * {"V": 2, "mV": 150}[unit]])
    np.savetxt(path, columns, fmt="%.5g", delimiter=",", header=f"time [us],amplitude [{unit}]", comments="")
