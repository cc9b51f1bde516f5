"""Archives, on clusters that listen on loopback only."""

import os
import shutil
import uuid

import dask.config
import fsspec
import pandas
import pytest
import stepwright
import stepwright.dask
from distributed import Client, LocalCluster, WorkerPlugin
from stepwright.dask import _worker
from support import BROKEN, LIBRARY, SHARED, SPACER, needs_shared

FILES = int(os.environ.get("STEPWRIGHT_ARCHIVE_FILES", 96))


def cluster(**options):
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(
        threads_per_worker=1,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs=scheduler,
        **options,
    )


class Fatal(WorkerPlugin):
    """Has a worker die of a file, as it would of one that needs too much memory."""

    def setup(self, worker):
        real = _worker.Checker.check
        _worker.Checker.check = lambda checker, entry: (
            os._exit(1) if entry.path.endswith("fatal.stp") else real(checker, entry)
        )


@pytest.fixture(scope="module")
def processes():
    """Two worker processes, which have no schemas of their own."""
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        cluster(n_workers=2, env={"STEPWRIGHT_SCHEMA_PATH": ""}) as local,
        Client(local) as client,
    ):
        client.register_plugin(Fatal())
        yield client


@pytest.fixture(scope="module")
def threads():
    """A worker in this process, which sees its in-memory file system."""
    with cluster(n_workers=1, processes=False) as local, Client(local) as client:
        yield client


def run(source, output, client, **options):
    return stepwright.dask.check(source, output, client=client, **{"progress": False} | options)


def archive(folder, count):
    """Every fourth file is broken."""
    names = [f"{number % 7}/{number}.stp" for number in range(count)]
    for number, name in enumerate(names):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(SPACER if number % 4 else BROKEN, folder / name)
    return {name: "pass" if number % 4 else "fail" for number, name in enumerate(names)}


def assert_one_row_each(output, verdicts):
    files, findings = (pandas.read_parquet(output / table) for table in ("files", "findings"))
    assert sorted(zip(files.path, files.verdict, strict=True)) == sorted(verdicts.items())
    counts = (files.errors + files.warnings + files.notes).set_axis(files.path)
    assert findings.groupby("path").size().to_dict() == counts[counts > 0].to_dict()


def test_each_file_has_one_row_after_a_killed_worker_a_stop_and_a_resume(processes, tmp_path):
    verdicts, output, killed = archive(tmp_path / "in", FILES), tmp_path / "out", []
    victim = next(iter(processes.run(os.getpid).values()))

    def interfere(finished, total):
        if finished >= total // 2 and not killed:
            os.kill(victim, 9)
            killed.append(finished)
        elif finished >= total * 3 // 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(tmp_path / "in", output, processes, progress=interfere)
    before = stepwright.dask.Results(output).files()
    assert killed and FILES * 3 // 4 <= len(before) < FILES

    results = run(tmp_path / "in", output, processes)
    assert (results.skipped, results.checked) == (len(before), FILES - len(before))
    assert_one_row_each(output, verdicts)
    assert set(before.checked_at) <= set(results.files().checked_at)
    findings = results.findings([("path", "==", "0/0.stp")])
    assert list(findings.message) == [it.message for it in stepwright.check(BROKEN).findings]


def test_a_file_that_kills_its_worker_is_recorded(processes, tmp_path):
    verdicts = archive(tmp_path / "in", 40)
    shutil.copy(SPACER, tmp_path / "in/3/fatal.stp")
    run(tmp_path / "in", tmp_path / "out", processes)
    assert_one_row_each(tmp_path / "out", verdicts | {"3/fatal.stp": "crashed"})
    assert run(tmp_path / "in", tmp_path / "out", processes).checked == 0


def test_workers_get_schemas_and_settings(processes, library_schema, tmp_path, monkeypatch):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.stp").write_bytes(LIBRARY)
    config = tmp_path / "stepwright.toml"
    config.write_text('schema = "library.exp"\n[findings]\nwarn = ["book.named"]\n')
    # The workers have another current folder.
    monkeypatch.chdir(tmp_path)
    results = run("in", "named", processes, config=config.name, only="schema")
    assert results.findings()[["code", "severity"]].values.tolist() == [["book.named", "warning"]]
    monkeypatch.setenv("STEPWRIGHT_SCHEMA_PATH", str(library_schema.parent))
    assert list(run("in", "found", processes).files().schema) == ["library"]


def test_a_second_run_follows_the_archive(threads, tmp_path):
    source, output = tmp_path / "in", tmp_path / "out"
    verdicts = archive(source, 6)
    run(source, output, threads)
    shutil.copy(SPACER, source / "0/0.stp")
    (source / "4/4.stp").unlink()
    (source / "empty.stp").touch()
    (source / "notes.txt").touch()
    # What a client leaves if it is killed between the two tables.
    (part, *_) = (output / "findings").iterdir()
    shutil.copy(part, output / "findings/part-orphan.parquet")
    results = run(source, output, threads)
    assert (results.checked, results.skipped) == (2, 4)
    del verdicts["4/4.stp"]
    assert_one_row_each(output, verdicts | {"0/0.stp": "pass", "empty.stp": "unreadable"})
    assert run(source, output, threads, recheck="unreadable").checked == 1


def test_results_are_not_mixed_or_emptied(threads, tmp_path):
    source, output = tmp_path / "in", tmp_path / "out"
    verdicts = archive(source, 2)
    run(source, output, threads)
    with pytest.raises(stepwright.SettingsError, match="other settings"):
        run(source, output, threads, profile="exchange")
    with pytest.raises(stepwright.SettingsError, match="is of"):
        run(source / "0", output, threads)
    shutil.rmtree(source)
    source.mkdir()
    with pytest.raises(stepwright.ReadError, match="no STEP file"):
        run(source, output, threads)
    assert_one_row_each(output, verdicts)


def test_a_file_that_could_not_be_fetched_is_tried_again(threads, tmp_path, monkeypatch):
    url = f"memory://{uuid.uuid4().hex}"
    memory = fsspec.filesystem("memory")
    memory.pipe({f"{url}/a.stp": SPACER.read_bytes(), f"{url}/b.stp": b"not STEP"})
    with monkeypatch.context() as patch:
        patch.setattr(type(memory), "get_file", lambda *_: 1 / 0)
        patch.setattr(_worker, "_PAUSES", ())
        assert set(run(url, tmp_path, threads).files().verdict) == {"unreadable"}
    files = run(url, tmp_path, threads).files()
    assert list(files.verdict) == ["pass", "unreadable"] and "not a STEP" in files.error[1]
    assert run(url, tmp_path, threads).checked == 0


@needs_shared
def test_a_remote_assembly_stays_whole_and_follows_its_parts(threads):
    folder, url = SHARED / "corpus/cax-if/s1-c5-214", f"memory://{uuid.uuid4().hex}"
    memory = fsspec.filesystem("memory")
    memory.pipe({f"{url}/in/deep/{it.name}": it.read_bytes() for it in folder.iterdir()})
    settings = {"only": ["syntax", "properties"]}
    files = run(f"{url}/in", f"{url}/out", threads, **settings).files().set_index("path")
    for report in stepwright.check_all(folder, **settings):
        row = files.loc[f"deep/{os.path.basename(report.path)}"]
        assert (row.verdict, list(row.unchecked)) == (
            report.verdict,
            [gap.reason for gap in report.unchecked],
        )
    memory.rm(f"{url}/in/deep/FOOT_BACK_000.stp")
    results = run(f"{url}/in", f"{url}/out", threads, **settings)
    # The sub-assembly, and the assembly above that.
    assert results.checked == 2
    assert any("is missing" in message for message in results.findings().message)


@needs_shared
@pytest.mark.parametrize("stage", ["properties", "shape"])
def test_a_local_assembly_follows_its_parts(threads, tmp_path, stage):
    (source := tmp_path / "in").mkdir()
    for part in (SHARED / "corpus/cax-if/s1-c5-214").glob("FOOT*"):
        shutil.copyfile(part, source / part.name)
    run(source, tmp_path / "out", threads, only=stage)
    shutil.copyfile(SPACER, source / "FOOT_BACK_000.stp")
    results = run(source, tmp_path / "out", threads, only=stage)
    assert (results.checked, results.skipped) == (2, 1)
