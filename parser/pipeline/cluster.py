"""Running jobs on dask.distributed. Workers and client must share the output folder."""

import functools
import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

from arcloom.convert.core.errors import ArcloomError, UsageError, log
from arcloom.convert.io.output import open_output
from arcloom.parser.engine.engine import Engine
from arcloom.parser.models.file import load_model
from arcloom.parser.pipeline.threads import in_order, thread_count

LOCAL = "local"
_CONNECT_SECONDS = 10
_loading = threading.Lock()


def shared_engine(model: bytes, lexicon: bytes, path: Path) -> Callable[[], Engine]:
    """Put a model where workers can read it. The result loads it, once in each process."""
    for own, content in ((path.with_suffix(".lexicon"), lexicon), (path, model)):
        with open_output(own) as stream:
            stream.write(content)
    return functools.partial(_engine_at, path)


def _engine_at(path: Path) -> Engine:
    with _loading:
        return _load(path)


@functools.lru_cache(maxsize=2)
def _load(path: Path) -> Engine:
    if not path.exists():
        raise ArcloomError(f"a worker cannot see {path.parent.parent}: it must be a shared folder")
    lexicon = path.with_suffix(".lexicon")
    return Engine(load_model(path)).with_lexicon(lexicon if lexicon.stat().st_size else None)


def on_cluster(
    jobs: Iterable[Callable[[], int]], scheduler: str, workers: int | None
) -> Iterator[int]:
    """The results of the jobs, in order. Dask repeats those of a worker that dies."""
    try:
        import distributed
    except ImportError:
        raise UsageError(
            "--scheduler needs dask: install Arcloom with its [cluster] extra"
        ) from None
    with ExitStack() as stack:
        address: object = scheduler
        if scheduler == LOCAL:
            address = stack.enter_context(
                distributed.LocalCluster(
                    n_workers=thread_count(workers),
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",
                    scheduler_kwargs={"dashboard": False},
                    silence_logs=logging.ERROR,
                )
            )
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ArcloomError(f"cannot reach the scheduler {scheduler}: {error}") from None
        stack.enter_context(client)
        if not client.nthreads():
            log.info("Waiting for the scheduler's first worker.")
        submit = functools.partial(client.submit, pure=False)
        try:
            yield from in_order(jobs, submit, lambda: sum(client.nthreads().values()))
        except (distributed.KilledWorker, distributed.CancelledError) as error:
            raise ArcloomError(f"the cluster failed; run again to go on: {error}") from None
