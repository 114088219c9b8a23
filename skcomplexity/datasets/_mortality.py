"""A simulated cohort whose symbolic entropy is that of the patients of Lo et al. (2015)."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from skcomplexity._common.checks import Floats, check_integer, check_seed
from skcomplexity.datasets._ecmo import simulated_cohort
from skcomplexity.datasets._noise import make_fourier_noise
from skcomplexity.datasets._outliers import add_outliers

# On this grid the paper's quantization of 4 ms and the default of 0 give the same symbols.
_SAMPLING_RATE = 125
_N_BEATS = 10_000
_LAG = 10


class _Hearts(NamedTuple):
    # The median SD of the change over ten beats, in ms, and the mean Hurst exponent.
    change: float
    hurst: float


# Fitted to the paper's means of three eEC summaries in each class, and to no AUC.
_SURVIVED, _EXPIRED = _Hearts(6.2, 1.27), _Hearts(3.5, 1.03)
_SPREAD_OF_LOG_CHANGE, _SPREAD_OF_HURST = 0.65, 0.2


def _spread_out(expired: np.ndarray, generator: np.random.Generator) -> Floats:
    """Draw standard scores, one from each equal slice of a class, so that its means are met."""
    shares = np.empty(len(expired))
    for side in (expired, ~expired):
        n = side.sum()
        shares[side] = (generator.permutation(n) + generator.uniform(0.01, 0.99, n)) / n
    return ndtri(shares)


def _simulate_recording(hearts: _Hearts, scores: Floats, generator: np.random.Generator) -> Floats:
    n = int(_N_BEATS * generator.uniform(0.8, 1.2))
    noise_seed, outlier_seed = (int(seed) for seed in generator.integers(2**31, size=2))
    hurst = np.clip(hearts.hurst + _SPREAD_OF_HURST * scores[0], 0.5, 1.5)
    noise = make_fourier_noise(n, float(hurst), random_state=noise_seed)
    change = hearts.change / 1000 * np.exp(_SPREAD_OF_LOG_CHANGE * scores[1])
    noise *= min(change / np.std(noise[_LAG:] - noise[:-_LAG]), 0.08)
    drift = generator.uniform(0.015, 0.04) * np.sin(
        2 * np.pi * (np.arange(n) / n + generator.random())
    )
    rr = generator.uniform(0.6, 0.85) + drift + noise
    rr = add_outliers(rr, "premature", generator.uniform(0, 0.0005), random_state=outlier_seed)
    gaps = generator.choice(n, generator.integers(1, 5), replace=False)
    rr[gaps] = generator.uniform(3, 300, len(gaps))
    return np.rint(rr * _SAMPLING_RATE) / _SAMPLING_RATE


def make_mortality_cohort(
    n_survived: int = 66,
    n_expired: int = 62,
    *,
    return_covariates: bool = False,
    random_state: int = 0,
) -> tuple[Any, ...]:
    """Simulate the demo's cohort of patients on ECMO. No real patient is in it.

    The sums and the slope of eEC have the means of Lo et al. (2015) in each class. Nothing else was
    fitted, so the other features are not those of real patients. A recording has about 10,000 beats
    on a 125 Hz grid, with a few premature beats and gaps.

    Parameters
    ----------
    n_survived, n_expired : int, default=66 and 62
        Twice the paper's patients. That gives a power of 99% for its differences of about 0.8 SD.
    return_covariates, random_state
        As in :func:`make_ecmo_cohort`.

    Returns
    -------
    X, y, covariates
        As in :func:`make_ecmo_cohort`.

    Examples
    --------
    >>> from skcomplexity.datasets import make_mortality_cohort
    >>> X, y = make_mortality_cohort(3, 2)
    >>> y.value_counts().to_dict()
    {'survived': 3, 'expired': 2}
    """
    counts = check_integer("n_survived", n_survived, 1), check_integer("n_expired", n_expired, 1)
    generator = np.random.default_rng(check_seed(random_state))
    expired = generator.permutation(np.repeat([False, True], counts))
    age, sofa = generator.standard_normal((2, len(expired))) + np.outer([0.3, 0.5], expired)
    scores = np.column_stack([_spread_out(expired, generator) for _ in range(2)])
    recordings = [
        _simulate_recording(_EXPIRED if died else _SURVIVED, own, generator)
        for died, own in zip(expired, scores, strict=True)
    ]
    return simulated_cohort(recordings, expired, age, sofa)[: 3 if return_covariates else 2]
