"""Opening and checking, and what can be done with a report."""

import gzip
import html
import io
import json
import os
import pickle
import random
import shutil
import subprocess
import zipfile

import pandas
import pytest
import stepwright
from support import (
    BINARY,
    BROKEN,
    EXAMPLES,
    SHARED,
    SPACER,
    binary_json,
    needs_shared,
    without_engine,
)


@needs_shared
def test_reports_equal_the_binarys_on_real_files():
    files = [it for name in ("corpus", "wild") for it in sorted((SHARED / name).rglob("*.*"))]
    if "STEPWRIGHT_THOROUGH" not in os.environ:
        files = [file for file in files if file.stat().st_size < 60_000][::3]
    theirs = binary_json("check", "--no-config", *files)["files"]
    assert len(theirs) == len(files) > 20
    for ours, expected in zip(stepwright.check_all(files), theirs, strict=True):
        assert without_engine(ours.to_dict()) == without_engine(expected)


@pytest.mark.parametrize(
    "settings, flags",
    [
        ({}, ""),
        ({"profile": "exchange"}, "--profile exchange"),
        ({"only": "properties"}, "--only properties"),
        ({"allow": ["vector.*"], "warn": "global"}, "--allow vector.* --warn global"),
        ({"thresholds": {"size": {"red": 0.9}}}, "--threshold size.red=0.9"),
        ({"schema": "ap214e3", "max_steps": 10**6}, "--schema ap214e3 --max-steps 1000000"),
    ],
)
def test_settings_are_the_binarys_flags(settings, flags):
    (expected,) = binary_json("check", "--no-config", BROKEN, *flags.split())["files"]
    ours = stepwright.open(BROKEN).check(**settings).to_dict()
    assert without_engine(ours) == without_engine(expected)


def test_check_beats_open_which_beats_the_configuration(tmp_path):
    config = tmp_path / "stepwright.toml"
    config.write_text('profile = "archive"\nonly = ["syntax"]\n')
    file = stepwright.open(SPACER, config=config, profile="exchange")
    assert (file.check().profile, file.check().stages) == ("exchange", ["syntax"])
    report = file.check(profile="strict", only="pmi")
    assert (report.profile, report.stages) == ("strict", ["pmi"])


def test_a_baseline_accepts_findings(tmp_path):
    baseline = tmp_path / "accepted.json"
    subprocess.run([BINARY, "check", BROKEN, "--baseline", baseline, "--update-baseline"])
    report = stepwright.check(BROKEN, baseline=baseline)
    assert report.accepted and not report.findings


def test_every_kind_of_source_gives_the_same_findings():
    content = BROKEN.read_bytes()
    expected = stepwright.check(str(BROKEN)).findings
    assert expected
    for source in (
        content,
        bytearray(content),
        memoryview(content),
        gzip.compress(content),
        io.BytesIO(content),
        io.StringIO(content.decode()),
    ):
        assert stepwright.check(source).findings == expected


def test_a_report_is_typed_and_survives_pickling():
    report = stepwright.check(BROKEN)
    copy = pickle.loads(pickle.dumps(report))
    assert copy == report and copy.to_dict() == report.to_dict()
    assert (copy.verdict, copy.usable, copy.error) == ("fail", False, None)
    assert copy.schema.used.startswith("ap2") and copy.rules.evaluated > 0
    assert str(copy).startswith("FAIL")
    finding = next(it for it in copy.findings if it.code == "vector.wr1")
    assert isinstance(finding, stepwright.Finding) and finding.line > 0
    assert (finding.instances, finding.size) == ([], None)
    assert pickle.loads(pickle.dumps(report.findings)) == report.findings
    assert set(copy.findings) == set(report.findings)
    with pytest.raises(AttributeError):
        report.verdict = "pass"


def test_a_result_keeps_fields_that_it_does_not_know():
    finding = stepwright.Finding({"code": "a.b", "later": {"depth": [{"x": 1}]}})
    assert finding.later.depth[0].x == 1 and "later" in finding.to_dict()
    assert not hasattr(finding, "never")


def test_findings_and_properties_go_into_pandas():
    report = stepwright.check(BROKEN)
    table = report.to_pandas()
    assert list(table.code) == [finding.code for finding in report.findings]
    assert list(pandas.DataFrame(report.findings).columns) == list(table.columns)
    assert str(table.instance.dtype) == "UInt64"
    assert "red" in set(report.properties.to_pandas().grade)
    empty = stepwright.check(SPACER, only="syntax").to_pandas()
    assert empty.empty and list(empty.columns) == list(table.columns)


def test_a_notebook_gets_the_binarys_page(tmp_path):
    path = shutil.copy(SPACER, tmp_path)
    report = stepwright.check(path)
    page = report.render("html")
    assert html.escape(page) in report._repr_html_()
    # The 3D view is drawn from the file, unless that is no longer the one that was checked.
    shutil.copy(BROKEN, path)
    assert len(report.render("html")) < len(page)


def test_a_report_is_saved_by_its_suffix(tmp_path):
    report = stepwright.check(BROKEN.read_bytes())
    report.save(tmp_path / "a.json")
    report.save(tmp_path / "a.xlsx")
    assert json.loads((tmp_path / "a.json").read_text())["files"] == [report.to_dict()]
    assert zipfile.is_zipfile(tmp_path / "a.xlsx")
    assert "vector.wr1" in report.render()
    with pytest.raises(stepwright.SettingsError):
        report.save(tmp_path / "a.doc")
    with pytest.raises(stepwright.WriteError, match="missing"):
        report.save(tmp_path / "missing" / "a.json")


def test_errors_have_their_place_and_cause(tmp_path):
    with pytest.raises(FileNotFoundError, match="gone.stp") as caught:
        stepwright.open(tmp_path / "gone.stp")
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, stepwright.ReadError) and error.path == str(tmp_path / "gone.stp")
    assert isinstance(caught.value.__cause__, OSError)
    with pytest.raises(stepwright.ReadError, match="not a STEP"):
        stepwright.open(b"solid cube")
    with pytest.raises(stepwright.ReadError, match="limit"):
        stepwright.open(SPACER, max_file_size="1kb")
    with pytest.raises(stepwright.SettingsError, match="exchange"):
        stepwright.check(SPACER, profile="lenient")
    with pytest.raises(stepwright.SchemaError, match="nothing"):
        stepwright.check(SPACER, schema="nothing")
    with pytest.raises(TypeError, match="profil"):
        stepwright.check(SPACER, profil="strict")
    with pytest.raises(TypeError, match="int"):
        stepwright.open(3)


def test_a_batch_has_a_report_for_each_file_in_order(tmp_path):
    reports = list(stepwright.check_all([EXAMPLES, tmp_path / "gone.stp"], only="syntax"))
    assert [it.path for it in reports[:-1]] == sorted(map(str, EXAMPLES.glob("*.stp")))
    assert reports[-1].verdict == "unreadable" and reports[-1].error


@pytest.mark.filterwarnings("ignore::stepwright.DamagedFileWarning")
def test_damaged_input_gives_only_findings_and_exceptions():
    chance, content, opened = random.Random(1), SPACER.read_bytes(), 0
    for _ in range(12):
        damaged = bytearray(content)
        for _ in range(6):
            damaged[chance.randrange(400, len(damaged))] = chance.choice(b"0159#$*(),.'")
        file = stepwright.open(damaged)
        opened += file.check().verdict == "fail"
        file.measure(), file.pmi(), file.meshes(), file.features()
        for instance in file:
            for name in dir(instance):
                try:
                    getattr(instance, name)
                except stepwright.InstanceError as error:
                    assert error.instance == instance.instance_id
    assert opened > 6
