"""Synthetic wells and traces, made with exact Zoeppritz coefficients and wavelets built in the frequency domain."""

import numpy as np
from scipy.signal import lfilter

from porescope.physics import ElasticProperties
from porescope.seismic.wells import SeismicWell
from porescope.synthetic.traces import ricker_spectrum, zoeppritz

STEP = 4.0
ANGLES = np.array([6.0, 18.0, 30.0])
MEAN = np.log([4000.0, 2200.0, 2.4])[:, None]
COVARIANCE = np.outer([0.05, 0.06, 0.02], [0.05, 0.06, 0.02]) * [[1, 0.7, 0.5], [0.7, 1, 0.3], [0.5, 0.3, 1]]


def earth(rng, samples):
    """ln Vp, ln Vs and ln density, with a correlation that falls to 1/e in two samples."""
    memory = np.exp(-0.5)
    series = lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=(3, samples + 20)))[:, 20:]
    return MEAN + np.linalg.cholesky(COVARIANCE) @ series


def traces(model, rng, phase=0.0, delay=0.0, scale=1.0, noise=0.1, frequency=30.0):
    """(angles, samples), with noise of that share of the signal in the wavelet's band."""
    upper, lower = (ElasticProperties(*np.exp(model[:, part])) for part in (np.s_[:-1], np.s_[1:]))
    size = 2 * model.shape[1]
    hertz = np.fft.rfftfreq(size, STEP / 1000)
    source = ricker_spectrum(hertz, frequency)
    source = source / np.fft.irfft(source, size)[0]
    turn = np.exp(1j * np.radians(phase) - 2j * np.pi * hertz * (STEP / 2 + delay) / 1000)
    signal = np.fft.irfft(np.fft.rfft(zoeppritz(upper, lower, ANGLES[:, None]), size) * source * turn, size)
    signal = scale * signal[:, : model.shape[1]]
    hiss = np.fft.irfft(np.fft.rfft(rng.normal(size=(3, size))) * (source + 0.1 * source.max()))[:, : model.shape[1]]
    return signal + noise * signal.std() * hiss / hiss.std()


def well(name, model, place=(0, 0), horizons=(), group=None, recorded=None):
    """A vertical well on an axis that starts at time zero."""
    samples = model.shape[1]
    return SeismicWell(
        name,
        group or name,
        STEP * np.arange(samples),
        np.tile(np.array(place, float), (samples, 1)),
        np.repeat(np.array(horizons, float)[:, None], samples, axis=1),
        np.zeros((3, samples)) if recorded is None else recorded,
        dict(zip(("vp", "vs", "rho"), np.exp(model), strict=True)) | {"sw": np.ones(samples)},
    )
