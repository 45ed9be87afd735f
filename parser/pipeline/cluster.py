"""Running jobs on dask.distributed. Workers and client must share the output folder."""

import functools
import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from arcloom.convert.core.errors import ArcloomError, UsageError, log
from arcloom.convert.io.output import open_output
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.router import Router
from arcloom.parser.pipeline.threads import Result, in_order, thread_count
from arcloom.parser.spelling.lexicon import load_lexicon

LOCAL = "local"
_CONNECT_SECONDS = 10
_loading = threading.Lock()


@contextmanager
def shared_setup(
    router: Router, options: Options, model: bytes, lexicon: bytes, path: Path
) -> Iterator[Callable[[], tuple[Router, Options]]]:
    """Put a named model and a lexicon where workers can read them. The function that this gives
    loads them, once in each process. Workers have the bundled models themselves."""
    copies = {path.with_suffix(".lexicon"): lexicon, path: model}
    try:
        for copy, content in copies.items():
            with open_output(copy) as stream:
                stream.write(content)
        settings = router.is_auto, router.may_download
        yield functools.partial(_setup_at, path, replace(options, lexicon=None), *settings)
    finally:
        for copy in copies:
            copy.unlink(missing_ok=True)


def _setup_at(*arguments: Any) -> tuple[Router, Options]:
    with _loading:
        return _load(*arguments)


@functools.lru_cache(maxsize=2)
def _load(
    path: Path, options: Options, is_auto: bool, may_download: bool
) -> tuple[Router, Options]:
    if not path.exists():
        raise ArcloomError(f"a worker cannot see {path.parent.parent}: it must be a shared folder")
    if (lexicon := path.with_suffix(".lexicon")).stat().st_size:
        options = replace(options, lexicon=load_lexicon(lexicon))
    if path.stat().st_size:
        return Router.load(path), options
    return Router(None, is_auto, may_download), options


def on_cluster(
    jobs: Iterable[Callable[[], Result]], scheduler: str, workers: int | None
) -> Iterator[Result]:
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
