//! Holds what is read against closed forms, at rest and under seeded motions and units.

use glam::{DAffine3, DVec3};
use stepwright_common::DICTIONARY;
use stepwright_geometry::{Bounds, Face, Measure, MeshOptions};
use stepwright_model::Model;
use stepwright_product::{Context, measure};

use crate::writer::{File, Ref};

const TOLERANCE: f64 = 1e-9;

/// With these, every pair of a length and an angle unit comes up.
pub fn files() -> impl Iterator<Item = File> {
    (0..12).map(File::seeded)
}

#[track_caller]
pub fn assert_close(what: &str, computed: f64, exact: f64) {
    let error = (computed / exact - 1.0).abs();
    assert!(
        error < TOLERANCE,
        "{what} is {computed}, not {exact}: off by {error:e}"
    );
}

#[track_caller]
fn assert_centroid(file: &File, computed: DVec3, exact: DVec3, size: f64) {
    let computed = file.motion.inverse().transform_point3(computed);
    assert!(
        computed.distance(exact) < TOLERANCE * size,
        "the centroid is {computed}, not {exact}"
    );
}

/// Checks a solid as `measure` reports it, and its mesh and box.
#[track_caller]
pub fn assert_solid(volume: f64, area: f64, centroid: DVec3, build: impl Fn(&File) -> Ref) {
    assert_figures(true, volume, area, centroid, build);
}

/// The same for a solid with an error, which `measure` must name beside the figures.
#[track_caller]
pub fn assert_invalid_solid(volume: f64, area: f64, centroid: DVec3, build: impl Fn(&File) -> Ref) {
    assert_figures(false, volume, area, centroid, build);
}

#[track_caller]
fn assert_figures(
    is_valid: bool,
    volume: f64,
    area: f64,
    centroid: DVec3,
    build: impl Fn(&File) -> Ref,
) {
    for (seed, file) in files().enumerate() {
        let solid = build(&file);
        let store = file.store(solid);
        let model = Model::bind_with(&store, &DICTIONARY, None);
        let measured = measure::measure(&Context::new(&model)).total.solids;
        assert_eq!(measured.reason.is_none(), is_valid, "{measured:?}");
        assert_close("the volume", measured.volume.unwrap(), volume);
        assert_close("the area", measured.area.unwrap(), area);
        assert_centroid(
            &file,
            measured.centroid.unwrap().into(),
            centroid,
            volume.cbrt(),
        );
        if seed < 3 {
            let solid = &file.read(solid).unwrap().solids[0];
            let meshed = solid.faces().map(|face| assert_meshes(face)).collect();
            assert_tight(solid.bounds(&DAffine3::IDENTITY).unwrap(), meshed);
        }
    }
}

/// Checks the faces of an item together.
#[track_caller]
pub fn assert_sheet(area: f64, centroid: DVec3, build: impl Fn(&File) -> Ref) {
    for (seed, file) in files().enumerate() {
        let shape = file.read(build(&file)).unwrap();
        let sum: Measure = shape.faces.iter().map(|face| face.area().unwrap()).sum();
        assert_close("the area", sum.size, area);
        assert_centroid(&file, sum.centroid().unwrap(), centroid, area.sqrt());
        if seed < 3 {
            let meshed = shape.faces.iter().map(|face| assert_meshes(face)).collect();
            assert_tight(shape.bounds(&DAffine3::IDENTITY).unwrap(), meshed);
        }
    }
}

/// Checks the curves of an item together.
#[track_caller]
pub fn assert_wire(length: f64, centroid: DVec3, build: impl Fn(&File) -> Ref) {
    for file in files() {
        let shape = file.read(build(&file)).unwrap();
        let sum: Measure = shape
            .curves
            .iter()
            .map(|curve| curve.length().unwrap())
            .sum();
        assert_close("the length", sum.size, length);
        assert_centroid(&file, sum.centroid().unwrap(), centroid, length);
        let points = shape
            .curves
            .iter()
            .flat_map(|curve| curve.polyline(&MeshOptions::default()));
        assert_tight(shape.edge_bounds(&DAffine3::IDENTITY), points.collect());
    }
}

/// Checks that a face's mesh has its area and no fold, and gives the box round the mesh.
#[track_caller]
pub fn assert_meshes(face: &Face) -> Bounds {
    let (mesh, exact) = (
        face.mesh(&MeshOptions::default()).unwrap(),
        face.area().unwrap().size,
    );
    let area = mesh.area().size;
    assert!(
        (area - exact).abs() <= 0.01 * exact,
        "the mesh of #{} has area {area}, not {exact}",
        face.tag
    );
    let against_normals = |(triangle, [a, b, c]): (&[u32; 3], [DVec3; 3])| {
        let (own, given) = (
            (b - a).cross(c - a),
            triangle
                .iter()
                .map(|&k| mesh.normals[k as usize])
                .sum::<DVec3>(),
        );
        if own.normalize_or_zero().dot(given.normalize()) < -0.1 {
            0.5 * own.length()
        } else {
            0.0
        }
    };
    let folded: f64 = mesh
        .triangles
        .iter()
        .zip(mesh.facets())
        .map(against_normals)
        .sum();
    assert!(
        folded <= 1e-4 * exact,
        "the mesh of #{} is folded over {folded} of {exact}",
        face.tag
    );
    mesh.bounds(&DAffine3::IDENTITY)
}

/// A box must hold the mesh, and be no larger than the mesh's sag explains.
#[track_caller]
fn assert_tight(exact: Bounds, meshed: Bounds) {
    let slack =
        [meshed.min - exact.min, exact.max - meshed.max].map(|slack| slack / exact.diagonal());
    let fits = |slack: &DVec3| slack.min_element() > -1e-8 && slack.max_element() < 0.006;
    assert!(
        slack.iter().all(fits),
        "{exact:?} against the mesh's {meshed:?}"
    );
}
