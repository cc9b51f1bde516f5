"""The client's side of a run."""

import itertools
import os
import queue
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, Unpack

import dask.config
from distributed import Client, Future, KilledWorker, LocalCluster
from tqdm.auto import tqdm

from .._batch import cores
from .._errors import SettingsError
from .._settings import Settings, StrPath, listed
from ._parcel import Parcel
from ._source import Entry, Listing, Source
from ._tables import Checked, Results, Writer, file_row
from ._worker import Batch, Checker, check_batch

# A task should take far longer than the few milliseconds that scheduling it costs.
_BATCH_FILES, _BATCH_BYTES = 64, 16 << 20
_TASKS_PER_THREAD = 3
_VERDICTS = ("pass", "incomplete", "fail", "unreadable", "crashed")
_CRASH = "its worker died while checking it alone, perhaps for lack of memory"


def check(
    source: StrPath,
    output: StrPath,
    *,
    client: Client | None = None,
    workers: int | None = None,
    recheck: str | Collection[str] = (),
    progress: bool | Callable[[int, int], object] = True,
    storage_options: Mapping[str, Any] | None = None,
    output_options: Mapping[str, Any] | None = None,
    **settings: Unpack[Settings],
) -> Results:
    """Checks every STEP file below a folder, and writes Parquet tables of files and findings.

    Called again with the same output, it checks only what is new, changed or unfinished.

    Args:
        source: A folder that all workers see under this path, or an fsspec URL.
        output: A folder or an fsspec URL. Only this process writes to it.
        client: The cluster. Without one, a local cluster runs for the time of the call.
        workers: The processes of that local cluster, by default one for each core.
        recheck: Verdicts whose files are checked again, such as `incomplete` or `crashed`.
        progress: Whether to show a bar, or a function of the files finished and of all files.
        storage_options: For the file system of the source.
        output_options: For the file system of the output.
        settings: As for `stepwright.open`. Workers get them from here, with the schemas.
    """
    verdicts: list[str] = listed(recheck)
    if unknown := set(verdicts).difference(_VERDICTS):
        raise SettingsError(f"`{min(unknown)}` is no verdict: use {', '.join(_VERDICTS)}")
    parcel, archive = Parcel(settings), Source.at(source, storage_options)
    listing, tables = Listing(archive.entries()), Writer(output, output_options)

    def fingerprint(row: dict[str, Any]) -> str | None:
        return listing.fingerprint(row["path"], row["references"], parcel.allow_outside)

    def is_current(row: dict[str, Any]) -> bool:
        stored = row["fingerprint"]
        return stored is not None and stored == fingerprint(row) and row["verdict"] not in verdicts

    tables.start(archive.system.unstrip_protocol(archive.root), parcel.digest)
    finished = tables.keep(is_current)
    due = [entry for path, entry in listing.entries.items() if path not in finished]
    results = Results(output, output_options)
    results.skipped = len(finished)
    if not due:
        return results

    with ExitStack() as stack:
        if client is None:
            client = stack.enter_context(_local_cluster(workers or cores()))
        checker = Checker(f"stepwright-{uuid.uuid4().hex}", archive, parcel)
        stack.callback(_unregister, client, checker.name)
        client.register_plugin(checker)
        total = len(listing.entries)
        bar = tqdm(total=total, initial=results.skipped, unit="file", disable=progress is not True)
        stack.enter_context(bar)
        stack.callback(tables.flush)

        def record(checked: Checked) -> None:
            for row in checked.files:
                # Without a fingerprint, the next run tries it again.
                row["fingerprint"] = fingerprint(row) if row["is_final"] else None
            tables.add(checked)
            results.checked += len(checked.files)
            bar.update(len(checked.files))
            if callable(progress):
                progress(results.skipped + results.checked, total)

        _Run(client, checker.name, record, tables.flush_if_due).check(due)
    return results


class _Run:
    """Feeds the cluster a few tasks at a time, so that its scheduler never holds the archive."""

    def __init__(
        self,
        client: Client,
        checker: str,
        record: Callable[[Checked], None],
        tick: Callable[[], None],
    ) -> None:
        self._client, self._checker, self._record, self._tick = client, checker, record, tick

    def check(self, entries: list[Entry]) -> None:
        """A worker that dies takes all its tasks along. Two more rounds find the file to blame."""
        suspects = self._round(_batches(entries, self._threads()))
        suspects = self._round([entry] for entry in suspects)
        for entry in suspects:
            if self._round([[entry]]):
                row = file_row(entry, {"verdict": "crashed", "error": _CRASH}, None)
                self._record(Checked.of([row], []))

    def _threads(self) -> int:
        return max(int(sum(self._client.nthreads().values())), 1)

    def _round(self, batches: Iterable[list[Entry]]) -> list[Entry]:
        """Returns the files of the tasks that Dask gave up on, because workers died."""
        waiting, lost = iter(batches), list[Entry]()
        running: dict[Future[Checked], list[Entry]] = {}
        done: queue.SimpleQueue[Future[Checked]] = queue.SimpleQueue()
        try:
            for turn in itertools.count():
                # The cluster may grow or shrink.
                if turn % 64 == 0:
                    window = self._threads() * _TASKS_PER_THREAD
                for entries in itertools.islice(waiting, max(window - len(running), 0)):
                    batch = Batch(self._checker, entries)
                    future = self._client.submit(check_batch, batch, pure=False)
                    running[future] = entries
                    future.add_done_callback(done.put)
                if not running:
                    break
                with suppress(queue.Empty):
                    future = done.get(timeout=1)
                    entries = running.pop(future)
                    try:
                        checked = future.result()
                    except KilledWorker:
                        lost += entries
                    else:
                        self._record(checked)
                    future.release()
                self._tick()
        finally:
            for future in running:
                future.release()
        return lost


def _batches(entries: list[Entry], threads: int) -> Iterator[list[Entry]]:
    """They get smaller towards the end, so that all workers finish together."""
    files_left, bytes_left = len(entries), sum(entry.size for entry in entries)
    shares = 4 * threads
    batch, size = list[Entry](), 0
    for entry in entries:
        batch.append(entry)
        size += entry.size
        is_full = len(batch) >= min(files_left / shares, _BATCH_FILES)
        if is_full or size >= min(bytes_left / shares, _BATCH_BYTES):
            yield batch
            files_left, bytes_left = files_left - len(batch), bytes_left - size
            batch, size = [], 0


@contextmanager
def _local_cluster(workers: int) -> Iterator[Client]:
    threads = os.environ.get("RAYON_NUM_THREADS", str(max(cores() // workers, 1)))
    choices = {
        # The rounds of `_Run` are the retries.
        "distributed.scheduler.allowed-failures": 0,
        # Dask's own value has the allocator give back and fetch again each file's memory.
        "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
    }
    with (
        dask.config.set(choices),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # Even without a dashboard the scheduler serves HTTP, by default on a fixed port.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            env={"RAYON_NUM_THREADS": threads},
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def _unregister(client: Client, name: str) -> None:
    # The cluster may be gone, which must not hide why the run ended.
    with suppress(Exception):
        client.unregister_worker_plugin(name)
