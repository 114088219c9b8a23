"""The errors and warnings of skcomplexity."""

__all__ = [
    "CacheWarning",
    "CleaningWarning",
    "CohortError",
    "CohortWarning",
    "ConfounderWarning",
    "DownloadError",
    "ExtremeValuesWarning",
    "FibrillationWarning",
    "FileFormatError",
    "FontWarning",
    "MissingExtraError",
    "ModelFileError",
    "ParameterError",
    "RecordingError",
    "SkcomplexityError",
    "SkcomplexityWarning",
    "UndefinedFeatureWarning",
]


class SkcomplexityError(Exception):
    """Base of every error that a user can mend."""


class ParameterError(SkcomplexityError, ValueError):
    """A parameter is outside its valid range."""


class RecordingError(SkcomplexityError, ValueError):
    """A recording, or the container of recordings, cannot be used as it is."""


class FileFormatError(SkcomplexityError, ValueError):
    """A file is unreadable, ambiguous or too large."""


class CohortError(SkcomplexityError, ValueError):
    """Recordings, labels and covariates do not make a cohort that can be studied."""


class ModelFileError(SkcomplexityError, ValueError):
    """A saved model is damaged, or has a newer format."""


class DownloadError(SkcomplexityError, OSError):
    """A public data set could not be fetched."""


class MissingExtraError(SkcomplexityError, ImportError):
    """An optional dependency is not installed."""


class SkcomplexityWarning(UserWarning):
    """Base of every warning."""


class UndefinedFeatureWarning(SkcomplexityWarning):
    """A value is undefined for a recording, and is NaN."""


class ExtremeValuesWarning(SkcomplexityWarning):
    """A few extreme values make up most of the variance, so the tolerance r means little."""


class CleaningWarning(SkcomplexityWarning):
    """Cleaning or cutting left much less of a recording than expected."""


class FibrillationWarning(CleaningWarning):
    """A recording looks like atrial fibrillation, in which no beat counts as ectopic."""


class CohortWarning(SkcomplexityWarning):
    """Recordings were left out of a cohort, or stand in it twice."""


class ConfounderWarning(SkcomplexityWarning):
    """The outcome goes with how the recordings were made, which the features may then measure."""


class CacheWarning(SkcomplexityWarning):
    """The cache folder cannot be written."""


class FontWarning(SkcomplexityWarning):
    """No installed font has some letters of a label, so a plot gives their code points."""
