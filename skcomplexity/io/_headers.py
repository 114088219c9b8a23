"""What a column's name says about it."""

import re
from typing import NamedTuple

_INTERVAL = {"rr", "rri", "rrs", "rris", "ibi", "ibis", "nn", "nni", "pp", "ppi", "interbeat"}
_INTERVAL |= {"interval", "intervals", "intervall", "intervalle", "intervalo", "intervallo"}
_INTERVAL |= {"rrinterval", "rrintervals"}
_CLOCK = {"t", "time", "times", "timestamp", "date", "clock", "elapsed", "since", "onset", "zeit"}
_CLOCK |= {"peak", "peaks", "rpeak", "rpeaks", "sample", "samples"}
_ABOUT = {"count", "number", "index", "id", "mean", "sd", "label", "type", "quality", "flag"}
_ABOUT |= {"status", "valid", "diff", "difference", "error", "sampling"}
_RATE = {"hr", "heart", "rate", "heartrate", "pulse", "bpm", "beats", "min"}
_WAVEFORM = {"ecg", "ekg", "mv", "uv", "μv", "voltage", "lead", "mlii", "ppg"}
_LEAD_WORDS = {"i", "ii", "iii", "v", "raw", "signal", "channel", "amplitude"}
_SAMPLE_COUNTERS = {"index", "number", "nr", "no", "beat", "r", "peak", "peaks"}
_UNITS = dict.fromkeys(("ms", "msec", "msecs", "millis", "millisecond", "milliseconds"), "ms")
_UNITS |= dict.fromkeys(("s", "sec", "secs", "second", "seconds"), "s")
_UNITS |= dict.fromkeys(("sample", "samples"), "samples")
_FILLERS = {"in", "value", "values", *_UNITS}
_LONGEST = 80


class Header(NamedTuple):
    # "interval", "clock", "rate", "waveform", "unit", or "" for a name that says nothing.
    role: str = ""
    unit: str | None = None
    # Whether the name says more than its role, as "Artifact corrected RR" does.
    qualified: bool = False


def read_header(name: str) -> Header:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=RR)(?=ms\b)", " ", name[: _LONGEST + 1])
    words = re.findall(r"[^\W\d_]+(?:'[a-z]+)?", re.sub(r"\br-r", "rr", spaced.lower()))
    # A name with a figure in it is a title, such as "Mean HR 72 bpm".
    if not words or len(name) > _LONGEST or re.search(r"(?<![\w/])\d", name):
        return Header()
    unit = next((_UNITS[word] for word in reversed(words) if word in _UNITS), None)
    rest = set(words) - _FILLERS
    if "sample" in words and not rest <= _SAMPLE_COUNTERS:
        unit = None  # as in "Sample data"
    if rest & _INTERVAL and not rest & (_CLOCK | _ABOUT):
        return Header("interval", unit, not rest <= _INTERVAL)
    if rest and (rest <= _RATE or "bpm" in rest):
        return Header("rate")
    if rest & _CLOCK or (unit == "samples" and len(rest) <= 1):
        return Header("clock", unit)
    if rest & _WAVEFORM and rest <= _WAVEFORM | _LEAD_WORDS:
        return Header("waveform")
    if not rest and unit:
        return Header("unit", unit)
    bracketed = re.search(r"[(\[](\w+)[)\]]$", name.lower())
    return Header("", _UNITS.get(bracketed[1]) if bracketed else None)
