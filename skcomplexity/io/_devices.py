"""The text layouts of devices that are not plain tables."""

import re

from skcomplexity.exceptions import FileFormatError

_SECTION = re.compile(r"^[ \t]*\[(HRData|CUSTOM1)\][ \t]*$", re.MULTILINE | re.IGNORECASE)
_NEXT_SECTION = re.compile(r"^[ \t]*\[", re.MULTILINE)
_POLAR_INTERVAL = re.compile(r"^[ \t]*Interval *= *(\d+)", re.MULTILINE | re.IGNORECASE)
_POLAR_BEAT_TO_BEAT = "238"
_LINE_OF_ZEROS = re.compile(r"\A\s*?0{4,}[ \t]*$", re.MULTILINE)


def data_section(text: str) -> tuple[str, str | None]:
    """Blank all but the data, keeping line numbers. Return the unit too if the layout fixes it."""
    section = _SECTION.search(text)
    if section is None:
        # Lifecard Holter exports begin with a line of zeros.
        return _LINE_OF_ZEROS.sub(lambda zeros: "\n" * zeros[0].count("\n"), text, count=1), None
    if section[1].lower() == "hrdata":
        interval = _POLAR_INTERVAL.search(text)
        if interval is None or interval[1] != _POLAR_BEAT_TO_BEAT:
            raise FileFormatError(
                f"is a Polar file without Interval={_POLAR_BEAT_TO_BEAT}, so it holds heart rate "
                "in bpm, not intervals. Record or export in R-R mode."
            )
    following = _NEXT_SECTION.search(text, section.end())
    body = text[section.end() : following.start() if following else None]
    return "\n" * text.count("\n", 0, section.end()) + body, "ms"
