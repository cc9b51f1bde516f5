"""Measuring, listing, comparing, meshing and writing."""

import pickle
import subprocess

import numpy as np
import pytest
import stepwright
from stepwright.results import Result, Rows
from support import BINARY, EXAMPLES, PLATE, SPACER, STACK, binary_json


@pytest.fixture(scope="module")
def toleranced(tmp_path_factory):
    path = tmp_path_factory.mktemp("plate") / "toleranced.stp"
    stepwright.annotate(PLATE, EXAMPLES / "plate.toml").save(path)
    return path


def assert_declared_fields_exist(result):
    """A field that is declared as always there must be in the JSON, or it has been renamed."""
    from typing import get_type_hints

    for name, hint in get_type_hints(type(result)).items():
        value = getattr(result, name)
        assert hint not in (int, float, str) or name in result.to_dict(), f"{result}: {name}"
        for inner in value if isinstance(value, Rows) else [value]:
            if isinstance(inner, Result):
                assert_declared_fields_exist(inner)


@pytest.mark.parametrize("command", ["measure", "pmi", "features", "info"])
def test_results_equal_the_binarys(command, toleranced):
    for path in toleranced, STACK:
        result = getattr(stepwright, command)(path)
        assert result.to_dict() == binary_json(command, path)
        assert pickle.loads(pickle.dumps(result)) == result
        assert_declared_fields_exist(result)


def test_results_are_typed(toleranced):
    file = stepwright.open(toleranced)
    position = next(it for it in file.pmi().tolerances if it.type == "position")
    assert (position.magnitude, position.datums) == (0.2, ["A", "B", "C"])
    assert 12 in [it.diameter for it in file.features().features]
    measurement = file.measure(faces=True)
    assert measurement.to_dict() == binary_json("measure", toleranced, "--faces")
    assert "bore" in set(measurement.faces.to_pandas().name)
    assert {it.name: it.quantity for it in stepwright.info(STACK).parts}["spacer"] == 3


def test_compare_gives_the_binarys_differences(toleranced):
    comparison = stepwright.compare(PLATE, toleranced)
    assert comparison.to_dict() == binary_json("compare", PLATE, toleranced)
    assert comparison.same is False and "tolerance" in {it.kind for it in comparison.differences}
    assert_declared_fields_exist(comparison)
    old, new = stepwright.open(PLATE), stepwright.open(toleranced)
    assert old.compare(new, only="shape").same is True
    with pytest.raises(stepwright.SettingsError, match="distance"):
        old.compare(new, distance=-1)


def test_a_result_of_a_damaged_file_comes_with_a_warning():
    with pytest.warns(stepwright.DamagedFileWarning):
        stepwright.pmi(SPACER.read_bytes().replace(b"=PRODUCT(", b"=PRODUCT(("))


def test_meshes_enclose_the_measured_volume_where_it_is_placed():
    file = stepwright.open(STACK)
    (mesh,) = file.meshes(angle=3)
    assert mesh.placements.shape == (3, 4, 4) and mesh.normals.shape == mesh.points.shape
    assert set(mesh.faces) == {face.instance_id for face in file.by_type("advanced_face")}
    points = np.c_[mesh.points, np.ones(len(mesh.points))]
    corners = np.concatenate([(points @ it.T)[:, :3][mesh.triangles] for it in mesh.placements])
    volumes, solids = np.linalg.det(corners) / 6, file.measure().solids
    assert volumes.sum() == pytest.approx(solids.volume, rel=1e-2)
    centroid = volumes @ corners.sum(axis=1) / 4 / volumes.sum()
    assert centroid == pytest.approx(solids.centroid, abs=0.05)
    with pytest.raises(stepwright.SettingsError):
        file.meshes(angle=0)


def test_stamp_writes_what_the_binary_writes(tmp_path):
    written = pickle.loads(pickle.dumps(stepwright.stamp(STACK)))
    assert written.summary.properties > 0 and written.to_dict()["added_errors"] == []
    written.save(tmp_path / "ours.stp")
    subprocess.run([BINARY, "stamp", STACK, "-o", tmp_path / "theirs.stp"], check=True)
    assert (tmp_path / "ours.stp").read_bytes() == (tmp_path / "theirs.stp").read_bytes()
    assert stepwright.open(SPACER).stamp(cloud=True).summary.sampling_points > 0


def test_a_file_with_added_errors_is_not_saved(tmp_path):
    written = stepwright.stamp(SPACER)
    written.added_errors.append(stepwright.Finding({"code": "a.wr1", "message": "wrong"}))
    with pytest.raises(stepwright.EditError, match="a.wr1"):
        written.save(tmp_path / "a.stp")
    assert not (tmp_path / "a.stp").exists()


def test_a_wrong_specification_is_refused_with_its_line(tmp_path):
    spec = tmp_path / "spec.toml"
    spec.write_text('version = 1\n[[datum]]\nlabel = "A"\non = "no such face"\n')
    with pytest.raises(stepwright.EditError, match="no such face") as caught:
        stepwright.annotate(PLATE, spec)
    assert (caught.value.path, caught.value.line) == (str(spec), 4)
    with pytest.raises(stepwright.SettingsError) as caught:
        stepwright.annotate(PLATE, "version = 1\nnonsense = 2\n")
    assert caught.value.line == 2


def test_export_gives_an_ap224_file_with_stored_features():
    written = stepwright.open(PLATE).export(material="steel")
    assert written.summary.written.features > 0 and not written.added_errors
    assert written.file.features().source == "stored"
