"""Simulated signals and cohorts, and the public cohorts on PhysioNet."""

from skcomplexity.datasets._download import get_data_home
from skcomplexity.datasets._ecmo import make_ecmo_cohort
from skcomplexity.datasets._mortality import make_mortality_cohort
from skcomplexity.datasets._noise import (
    make_fourier_noise,
    make_fractional_noise,
    make_phase_surrogate,
    make_shuffled_surrogate,
)
from skcomplexity.datasets._outliers import add_outliers
from skcomplexity.datasets._physionet import fetch_heart_failure, fetch_physionet

__all__ = [
    "add_outliers",
    "fetch_heart_failure",
    "fetch_physionet",
    "get_data_home",
    "make_ecmo_cohort",
    "make_fourier_noise",
    "make_fractional_noise",
    "make_mortality_cohort",
    "make_phase_surrogate",
    "make_shuffled_surrogate",
]
