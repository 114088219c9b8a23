"""Running a command's work on a Dask cluster."""

import asyncio
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from skcomplexity._common.extras import require
from skcomplexity.exceptions import ParameterError

_CONNECT_SECONDS = 10


def _backend(client: Any) -> Any:
    from joblib import parallel_config

    # joblib's public way to its Dask backend is by name.
    with parallel_config(backend="dask", client=client) as config:
        dask_backend: Any = type(config["backend"])

    class Remote(dask_backend):
        def effective_n_jobs(self, n_jobs: int | None) -> int:
            # Given one job, joblib would do the work here.
            return max(2, sum(self.client.nthreads().values()))

    return Remote(client=client)


async def _greet(distributed: Any, address: str) -> None:
    """A client waits for ever on a port that accepts it and then says nothing."""
    security = distributed.Security().get_connection_args("client")
    greeting = distributed.comm.connect(address, timeout=_CONNECT_SECONDS, **security)
    await (await asyncio.wait_for(greeting, _CONNECT_SECONDS)).close()


@contextmanager
def on_cluster(address: str | None) -> Iterator[None]:
    if address is None:
        yield
        return
    from joblib import parallel_config

    distributed = require("distributed", "dask", "--scheduler")
    try:
        asyncio.run(_greet(distributed, address))
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError, RuntimeError) as error:
        cause = str(error) or "timed out"
        raise ParameterError(
            f"No Dask scheduler answers at {address} ({cause}). Start one there, and give its "
            "address as --scheduler tcp://HOST:8786."
        ) from None
    with client:
        if not client.nthreads():
            message = f"Waiting for a worker to join {address}. Ctrl-C stops."
            print(message, file=sys.stderr, flush=True)
            client.wait_for_workers(1)
        with parallel_config(backend=_backend(client)):
            yield
