"""Writing JSON that any program can read."""

import json
from typing import Any


def to_json(document: Any) -> str:
    """Write strict JSON: NumPy's types and ranges become plain ones, and NaN becomes null."""

    def plain(value: Any) -> Any:
        if hasattr(value, "tolist"):
            return value.tolist()
        return list(value) if isinstance(value, range) else repr(value)

    cleaned = json.loads(json.dumps(document, default=plain), parse_constant=lambda _: None)
    return json.dumps(cleaned, indent=2) + "\n"
