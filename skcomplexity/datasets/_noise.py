"""Simulated noise and surrogates."""

import numpy as np
from numpy.typing import ArrayLike

from skcomplexity._common.checks import Floats, as_series, check_integer, check_real, check_seed


def make_fourier_noise(n: int, hurst: float = 0.5, *, random_state: int = 0) -> Floats:
    """Simulate Gaussian noise with the spectrum 1/f^(2H − 1), by Fourier filtering.

    Parameters
    ----------
    n : int
        The length, at least 2.
    hurst : float, default=0.5
        H, from 0 to 2: 0.5 gives white noise and 1 gives 1/f noise.
    random_state : int, default=0
        The seed.

    Returns
    -------
    ndarray of shape (n,)
        With mean 0 and SD 1.
    """
    n, hurst = check_integer("n", n, 2), check_real("hurst", hurst, 0, 2, inclusive=True)
    spectrum = np.fft.rfft(np.random.default_rng(check_seed(random_state)).standard_normal(n))
    spectrum[0] = 0
    spectrum[1:] *= np.fft.rfftfreq(n)[1:] ** (0.5 - hurst)
    noise = np.fft.irfft(spectrum, n)
    return noise / noise.std()


def make_fractional_noise(n: int, hurst: float = 0.5, *, random_state: int = 0) -> Floats:
    """Simulate exact fractional Gaussian noise, by circulant embedding.

    Parameters
    ----------
    n : int
        The length.
    hurst : float, default=0.5
        H, between 0 and 1.
    random_state : int, default=0
        The seed.

    Returns
    -------
    ndarray of shape (n,)
        Drawn from a process of mean 0 and variance 1.
    """
    n, power = check_integer("n", n, 1), 2 * check_real("hurst", hurst, 0, 1)
    lags = np.arange(n + 1.0)
    covariance = ((lags + 1) ** power - 2 * lags**power + np.abs(lags - 1) ** power) / 2
    # They are never negative for this process, except by rounding.
    eigenvalues = np.fft.rfft(np.append(covariance, covariance[-2:0:-1])).real.clip(min=0)
    white = np.random.default_rng(check_seed(random_state)).standard_normal(2 * n)
    return np.fft.irfft(np.fft.rfft(white) * np.sqrt(eigenvalues), 2 * n)[:n]


def make_shuffled_surrogate(x: ArrayLike, *, random_state: int = 0) -> Floats:
    """Shuffle a series, which keeps its values and destroys their order.

    Parameters
    ----------
    x : array-like of shape (n,)
        Any real series.
    random_state : int, default=0
        The seed.

    Returns
    -------
    ndarray of shape (n,)
        The surrogate.
    """
    return np.random.default_rng(check_seed(random_state)).permutation(as_series(x).copy())


def make_phase_surrogate(x: ArrayLike, *, random_state: int = 0) -> Floats:
    """Randomise a series' Fourier phases, which keeps its mean and its spectrum.

    Parameters
    ----------
    x : array-like of shape (n,)
        Any real series.
    random_state : int, default=0
        The seed.

    Returns
    -------
    ndarray of shape (n,)
        The surrogate.
    """
    series, generator = as_series(x), np.random.default_rng(check_seed(random_state))
    if len(series) < 3:
        return series.copy()
    spectrum = np.fft.rfft(series)
    # The mean, and the Nyquist term of an even length, must stay real.
    n_free = (len(series) - 1) // 2
    spectrum[1 : n_free + 1] *= np.exp(2j * np.pi * generator.random(n_free))
    return np.fft.irfft(spectrum, len(series))
