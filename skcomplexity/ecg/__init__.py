"""A signal in, beat times out. It reads no files."""

from skcomplexity.ecg._detection import detect_beats

__all__ = ["detect_beats"]
