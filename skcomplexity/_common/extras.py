"""Optional dependencies."""

import importlib
from types import ModuleType

from skcomplexity.exceptions import MissingExtraError


def require(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"{purpose} needs {package}. Install it with: pip install {package}  "
            f'(or, in the project\'s folder: pip install ".[{extra}]")'
        ) from error
