"""Optional dependencies."""

import importlib
import sys
import warnings
from types import ModuleType

from skcomplexity.exceptions import MissingExtraError


def require(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        if sys.modules.get(module):
            return importlib.import_module(module)
        with warnings.catch_warnings():
            # Users can do nothing about what one library says of another.
            warnings.simplefilter("ignore", DeprecationWarning)
            warnings.simplefilter("ignore", PendingDeprecationWarning)
            warnings.simplefilter("ignore", FutureWarning)
            return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"{purpose} needs {package}. Install it with: pip install {package}  "
            f'(or, in the project\'s folder: pip install ".[{extra}]")'
        ) from error
