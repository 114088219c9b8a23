"""A simulated cohort of patients on ECMO."""

from typing import Any

import numpy as np
import pandas as pd

from skcomplexity._common.checks import Floats, check_integer, check_seed
from skcomplexity.datasets._noise import make_fourier_noise
from skcomplexity.datasets._outliers import add_outliers

_SAMPLING_RATE = 250


def _simulate_recording(illness: float, n_beats: int, generator: np.random.Generator) -> Floats:
    """The sicker the patient, the weaker the correlated and the respiratory variation."""
    n = int(n_beats * generator.uniform(0.8, 1.2))
    noise_seed, outlier_seed = (int(seed) for seed in generator.integers(2**31, size=2))
    vigour = np.exp(-0.6 * illness)
    slow = make_fourier_noise(n, generator.uniform(1.1, 1.4), random_state=noise_seed)
    breathing = np.sin(2 * np.pi * np.arange(n) / generator.uniform(3.5, 6))
    rr = (
        generator.uniform(0.5, 0.8)
        + min(0.06, 0.009 * vigour) * slow
        + min(0.02, 0.002 * vigour * generator.uniform(0.3, 1.7)) * breathing
        + generator.uniform(0.001, 0.003) * generator.standard_normal(n)
    )
    rr = add_outliers(rr, "premature", generator.uniform(0, 0.02), random_state=outlier_seed)
    gaps = generator.choice(n, generator.integers(1, 5), replace=False)
    rr[gaps] = generator.uniform(3, 300, len(gaps))
    return np.diff(np.rint(np.cumsum(rr) * _SAMPLING_RATE), prepend=0) / _SAMPLING_RATE


def simulated_cohort(
    recordings: list[Floats], expired: np.ndarray, age: Floats, sofa: Floats
) -> tuple[pd.Series, pd.Series, pd.DataFrame]:
    """Name the patients, and turn standard scores into an age and a SOFA score."""
    index = pd.Index([f"simulated_{k + 1:03d}" for k in range(len(expired))], name="recording")
    X = pd.Series(dict(zip(index, recordings, strict=True)), index, object, "rr")
    y = pd.Series(np.where(expired, "expired", "survived"), index, object, "outcome")
    known = {"age": np.rint(51 + 15 * age).clip(18, 90), "sofa": np.rint(11 + 3 * sofa).clip(0, 24)}
    return X, y, pd.DataFrame(known, index)


def make_ecmo_cohort(
    n_survived: int = 33,
    n_expired: int = 31,
    *,
    n_beats: int = 20_000,
    return_covariates: bool = False,
    random_state: int = 0,
) -> tuple[Any, ...]:
    """Simulate RR recordings of patients who survived or expired. No real patient is in it.

    A hidden illness score, one SD higher on average in those who expired, weakens the correlated
    variation of the heartbeat. The classes therefore overlap: knowing that score would give an AUC
    of 0.76. Recordings have unequal lengths, premature beats, gaps and a 250 Hz grid.

    Parameters
    ----------
    n_survived, n_expired : int, default=33 and 31
        The numbers of patients.
    n_beats : int, default=20000
        The mean length of a recording, at least 100.
    return_covariates : bool, default=False
        Also return a simulated age and SOFA score, which each carry some risk of their own.
    random_state : int, default=0
        The seed.

    Returns
    -------
    X : Series of ndarray
        Uncleaned recordings in seconds, named ``simulated_001`` …
    y : Series of str
        "survived" or "expired".
    covariates : DataFrame
        Only with `return_covariates`.

    Examples
    --------
    >>> from skcomplexity.datasets import make_ecmo_cohort
    >>> X, y = make_ecmo_cohort(n_beats=1000)
    >>> y.value_counts().to_dict()
    {'survived': 33, 'expired': 31}
    """
    counts = check_integer("n_survived", n_survived, 1), check_integer("n_expired", n_expired, 1)
    n_beats = check_integer("n_beats", n_beats, 100)
    generator = np.random.default_rng(check_seed(random_state))
    expired = generator.permutation(np.repeat([False, True], counts))
    illness, age, sofa = generator.standard_normal((3, len(expired))) + np.outer(
        [1, 0.3, 0.5], expired
    )
    recordings = [_simulate_recording(score, n_beats, generator) for score in illness]
    return simulated_cohort(recordings, expired, age, sofa)[: 3 if return_covariates else 2]
