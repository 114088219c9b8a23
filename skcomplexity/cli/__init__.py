"""The ``skcomplexity`` command. Commands import the library only when run, so help is immediate."""

from skcomplexity.cli._main import main

__all__ = ["main"]
