"""The options that override detection, and how errors name them."""

from dataclasses import dataclass

from skcomplexity._common.checks import check_choice, check_flag, check_integer, check_real
from skcomplexity._common.units import UNITS
from skcomplexity.exceptions import FileFormatError


@dataclass(frozen=True)
class ReadOptions:
    unit: str = "auto"
    column: str | int | None = None
    sheet: str | int | None = None
    sampling_rate: float | None = None
    kind: str = "auto"
    normal_only: bool = False

    def __post_init__(self) -> None:
        check_choice("unit", self.unit, UNITS)
        check_choice("kind", self.kind, ("auto", "intervals", "times"))
        check_flag("normal_only", self.normal_only)
        if self.sampling_rate is not None:
            check_real("sampling_rate", self.sampling_rate, 1e-3, 1e12)
        for name, value in (("column", self.column), ("sheet", self.sheet)):
            if value is not None and not isinstance(value, str):
                check_integer(f"{name}, if not a name,", value, 0)


def option(name: str, value: str | None = None) -> str:
    """Name an option as Python and the command line spell it."""
    flag = f"--{name.replace('_', '-')}"
    return f'{name}="{value}" ({flag} {value})' if value else f"{name}= ({flag})"


def bad_line(line: int, cause: str) -> FileFormatError:
    return FileFormatError(f"line {line}: {cause}")


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else f"{cell[:40]}…")
