"""Times the installed package `stepwright`. The first argument names the task."""

import sys
import time
from collections.abc import Callable
from functools import partial

import stepwright


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def findings(path: str) -> object:
    return stepwright.check(path).findings


def each(*paths: str) -> None:
    """The quickest of three checks of each file, up to its findings as Python objects."""
    for path in paths:
        print(f"seconds {min(timed(partial(findings, path)) for _ in range(3))}")


def batch(*paths: str) -> None:
    """It is timed from outside, as the binary is."""
    print(sum(len(report.findings) for report in stepwright.check_all(paths)))


def walls(path: str, schema: str) -> None:
    start = time.perf_counter()
    file = stepwright.open(path, schema=schema)
    names = [wall.Name for wall in file.by_type("IfcWall")]
    print(f"seconds {time.perf_counter() - start}")
    if not names or names != [f"Wall {number}" for number in range(len(names))]:
        sys.exit("the names of the walls are wrong")


def archive(source: str, output: str, workers: str, count: str) -> None:
    """A run on a cluster, one that finds nothing to do, and the cluster's start and end."""
    from stepwright.dask import Results, check
    from stepwright.dask._run import _local_cluster

    start = time.perf_counter()
    with _local_cluster(int(workers)) as client:
        work = partial(check, source, output, client=client, progress=False)
        runs = [timed(work) for _ in range(2)]
    for seconds in *runs, time.perf_counter() - start - sum(runs):
        print(f"seconds {seconds}")
    paths = Results(output).files().path
    if not len(paths) == paths.nunique() == int(count):
        sys.exit(f"{len(paths)} rows for {count} files")


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
