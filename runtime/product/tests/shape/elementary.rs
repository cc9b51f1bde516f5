//! Solids of planes, cylinders, cones, spheres and tori.

use std::f64::consts::{PI, SQRT_2, TAU};

use glam::{DVec3, dvec3};

use crate::exact::{assert_close, assert_solid};
use crate::writer::{File, O, Ref, X, Y, Z, flag, list};

/// The corners of each side of a box, counter-clockwise from outside; bits are x, y and z.
pub const SIDES: [[usize; 4]; 6] = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
];

pub fn corner(size: DVec3, k: usize) -> DVec3 {
    size * DVec3::from([1, 2, 4].map(|bit| f64::from(k & bit != 0)))
}

/// The sides of a box from the origin, each made by `face` from its plane and edges.
pub fn block_with(f: &File, size: DVec3, face: impl Fn(usize, Ref, Vec<Ref>) -> Ref) -> Vec<Ref> {
    let mut edges = std::collections::HashMap::new();
    let side = |(k, side): (usize, &[usize; 4])| {
        let [a, b, c, _] = side.map(|k| corner(size, k));
        let edge = |k: usize| {
            let (from, to) = (side[k], side[(k + 1) % 4]);
            let opposite = edges.remove(&(to, from)).map(|edge: Ref| -edge);
            opposite.unwrap_or_else(|| {
                *edges
                    .entry((from, to))
                    .or_insert(f.segment(corner(size, from), corner(size, to)))
            })
        };
        face(
            k,
            f.plane(a, (b - a).cross(c - a)),
            (0..4).map(edge).collect(),
        )
    };
    SIDES.iter().enumerate().map(side).collect()
}

pub fn block(f: &File, size: DVec3) -> Vec<Ref> {
    block_with(f, size, |_, plane, edges| f.face(plane, &[&edges]))
}

#[test]
fn box_of_planes() {
    assert_solid(60.0, 94.0, dvec3(1.5, 2.0, 2.5), |f| {
        f.solid(&block(f, dvec3(3.0, 4.0, 5.0)))
    });
}

#[test]
fn faceted_box_with_no_surfaces() {
    assert_solid(60.0, 94.0, dvec3(1.5, 2.0, 2.5), |f| {
        let points: Vec<Ref> = (0..8)
            .map(|k| f.point(corner(dvec3(3.0, 4.0, 5.0), k)))
            .collect();
        let faces = SIDES.map(|side| {
            let polygon = f.item("POLY_LOOP", &[&list(side.map(|k| points[k]))]);
            f.item(
                "FACE",
                &[&list([f.item("FACE_OUTER_BOUND", &[&polygon, &".T."])])],
            )
        });
        f.item("FACETED_BREP", &[&f.shell(&faces)])
    });
}

#[test]
fn box_with_a_spherical_void() {
    let (centre, void) = (dvec3(3.0, 4.0, 5.0), 32.0 * PI / 3.0);
    let centroid = (DVec3::splat(5000.0) - centre * void) / (1000.0 - void);
    for orientation in [false, true] {
        let build = |f: &File| {
            let sphere = f.placed("SPHERICAL_SURFACE", f.axes(centre, Z, X), &[2.0]);
            let ball = f.shell(&[f.face_of_loops(sphere, &[f.vertex_loop(centre + Z * 2.0)])]);
            let cavity = f.item("ORIENTED_CLOSED_SHELL", &[&"*", &ball, &flag(orientation)]);
            f.item(
                "BREP_WITH_VOIDS",
                &[&f.shell(&block(f, DVec3::splat(10.0))), &list([cavity])],
            )
        };
        assert_solid(1000.0 - void, 600.0 + 16.0 * PI, centroid, build);
        let file = File::seeded(1);
        let solid = &file.read(build(&file)).unwrap().solids[0];
        assert_close(
            "the wetted area",
            solid.properties().unwrap().wetted_area,
            600.0,
        );
    }
}

#[test]
fn mirrored_and_scaled_replica() {
    // Half a cylinder, which tells left from right.
    assert_solid(
        8.0 * 10.0 * PI,
        4.0 * (14.0 * PI + 20.0),
        dvec3(7.0, -16.0 / (3.0 * PI), 5.0),
        |f| {
            let (a, b) = (X * 2.0, X * -2.0);
            let (low, high) = (
                f.arc(O, Z, a, b),
                f.arc(Z * 5.0, Z, a + Z * 5.0, b + Z * 5.0),
            );
            let [right, left] = [a, b].map(|foot| f.segment(foot, foot + Z * 5.0));
            let [floor, roof] = [0.0, 5.0].map(|z| f.segment(b + Z * z, a + Z * z));
            let half = f.solid(&[
                f.face(
                    f.upright("CYLINDRICAL_SURFACE", &[2.0]),
                    &[&[low, left, -high, -right]],
                ),
                f.flat(O, -Z, &[-low, -floor]),
                f.flat(Z * 5.0, Z, &[high, roof]),
                f.flat(O, -Y, &[floor, right, -roof, -left]),
            ]);
            // The parent is written moved already, so the operator is the wanted one seen from there.
            let wanted = glam::DAffine3::from_translation(X * 7.0)
                * glam::DAffine3::from_scale(dvec3(2.0, -2.0, 2.0));
            let map = wanted * f.motion.inverse();
            let [x, y, z] = [X, Y, Z].map(|axis| f.direction(map.transform_vector3(axis)));
            let operator = f.item(
                "CARTESIAN_TRANSFORMATION_OPERATOR_3D",
                &[&"'',$", &x, &y, &f.point(map.translation), &"2.", &z],
            );
            f.item("SOLID_REPLICA", &[&half, &operator])
        },
    );
}

/// A solid between two rings about the z axis, at heights 0 and `height`.
pub fn drum(f: &File, side: Ref, [lower, upper]: [f64; 2], height: f64, seam: bool) -> Ref {
    let (low, high) = (f.ring(lower, 0.0), f.ring(upper, height));
    let wall = if seam {
        let seam = f.segment(X * lower, X * upper + Z * height);
        f.face(side, &[&[low, seam, -high, -seam]])
    } else {
        f.face(side, &[&[low], &[-high]])
    };
    f.solid(&[
        wall,
        f.face(-f.plane(O, Z), &[&[-low]]),
        f.flat(Z * height, Z, &[high]),
    ])
}

#[test]
fn cylinder_with_and_without_a_seam() {
    for seam in [false, true] {
        assert_solid(63.0 * PI, 60.0 * PI, Z * 3.5, |f| {
            drum(
                f,
                f.upright("CYLINDRICAL_SURFACE", &[3.0]),
                [3.0; 2],
                7.0,
                seam,
            )
        });
    }
}

#[test]
fn tube_whose_bore_is_against_its_surface() {
    assert_solid(64.0 * PI, 96.0 * PI, Z * 2.0, |f| {
        let [[low, high], [inner_low, inner_high]] =
            [5.0, 3.0].map(|radius| [0.0, 4.0].map(|z| f.ring(radius, z)));
        f.solid(&[
            f.face(
                f.upright("CYLINDRICAL_SURFACE", &[5.0]),
                &[&[low], &[-high]],
            ),
            f.face(
                -f.upright("CYLINDRICAL_SURFACE", &[3.0]),
                &[&[-inner_low], &[inner_high]],
            ),
            f.face(f.plane(O, -Z), &[&[inner_low], &[-low]]),
            f.face(f.plane(Z * 4.0, Z), &[&[high], &[-inner_high]]),
        ])
    });
}

/// A cylinder of radius 2 under the plane `z = 5 + 0.75 x`.
pub fn assert_slanted_cylinder(side: impl Fn(&File) -> Ref) {
    let centroid = dvec3(0.75 / 5.0, 0.0, 2.5 + 0.75 * 0.75 / 10.0);
    assert_solid(20.0 * PI, (20.0 + 4.0 + 5.0) * PI, centroid, |f| {
        let (normal, top) = (dvec3(-0.75, 0.0, 1.0), dvec3(0.0, 2.0, 5.0));
        let ellipse = f.placed(
            "ELLIPSE",
            f.axes(Z * 5.0, normal, dvec3(1.0, 0.0, 0.75)),
            &[2.5, 2.0],
        );
        let (low, high) = (f.ring(2.0, 0.0), f.edge(ellipse, top, top));
        f.solid(&[
            f.face(side(f), &[&[low], &[-high]]),
            f.flat(O, -Z, &[-low]),
            f.flat(top, normal, &[high]),
        ])
    });
}

#[test]
fn cylinder_cut_at_a_slant() {
    assert_slanted_cylinder(|f| f.upright("CYLINDRICAL_SURFACE", &[2.0]));
}

#[test]
fn common_part_of_two_cylinders() {
    assert_solid(144.0, 144.0, O, |f| {
        let arms = [X + Z, Z - X, -X - Z, X - Z];
        let edges = arms.map(|arm| {
            let ellipse = f.placed(
                "ELLIPSE",
                f.axes(O, arm.cross(Y), arm),
                &[3.0 * SQRT_2, 3.0],
            );
            f.edge(ellipse, Y * -3.0, Y * 3.0)
        });
        let faces = [0, 1, 2, 3].map(|k| {
            let cylinder = f.placed("CYLINDRICAL_SURFACE", f.axes(O, [X, Z][k % 2], Y), &[3.0]);
            f.face(cylinder, &[&[edges[k], -edges[(k + 1) % 4]]])
        });
        f.solid(&faces)
    });
}

/// A cone of radius 3 and height 4, with each way of writing its apex.
pub fn assert_cone(side: impl Fn(&File) -> Ref) {
    for apex in ["nothing", "vertex loop", "seam"] {
        assert_solid(12.0 * PI, 24.0 * PI, Z, |f| {
            let rim = f.ring(3.0, 0.0);
            let loops = match apex {
                "nothing" => vec![f.edge_loop(&[rim])],
                "vertex loop" => vec![f.vertex_loop(Z * 4.0), f.edge_loop(&[rim])],
                _ => {
                    let seam = f.segment(X * 3.0, Z * 4.0);
                    vec![f.edge_loop(&[rim, seam, -seam])]
                }
            };
            f.solid(&[f.face_of_loops(side(f), &loops), f.flat(O, -Z, &[-rim])])
        });
    }
}

#[test]
fn cone_up_to_its_apex() {
    assert_cone(|f| {
        f.item(
            "CONICAL_SURFACE",
            &[&f.axes(Z * 4.0, -Z, Y), &"0.", &f.angle(0.75_f64.atan())],
        )
    });
}

#[test]
fn cone_beyond_its_apex() {
    assert_cone(|f| -f.cone(-3.0, 0.75_f64.atan()));
}

#[test]
fn frustum() {
    let centroid = Z * (4.0 * (4.0 + 20.0 + 75.0) / (4.0 * 39.0));
    assert_solid(52.0 * PI, 64.0 * PI, centroid, |f| {
        drum(f, f.cone(2.0, 0.75_f64.atan()), [2.0, 5.0], 4.0, false)
    });
}

#[test]
fn three_quarters_of_a_cone() {
    // The missing quarter has its centroid at r/π from both of its sides.
    assert_solid(
        9.0 * PI,
        18.0 * PI + 12.0,
        dvec3(-1.0 / PI, 1.0 / PI, 3.0),
        |f| {
            let (top, a, b) = (Z * 4.0, dvec3(3.0, 0.0, 4.0), dvec3(0.0, -3.0, 4.0));
            let [up_a, up_b, axis] = [a, b, top].map(|end| f.segment(O, end));
            let (rim, out_a, out_b) = (f.arc(top, Z, a, b), f.segment(top, a), f.segment(top, b));
            f.solid(&[
                f.face(f.cone(0.0, 0.75_f64.atan()), &[&[up_b, -rim, -up_a]]),
                f.flat(top, Z, &[out_a, rim, -out_b]),
                f.flat(O, -Y, &[up_a, -out_a, -axis]),
                f.flat(O, X, &[axis, out_b, -up_b]),
            ])
        },
    );
}

/// Parts of a ball of radius 3 whose poles are on the z axis.
pub fn assert_ball_and_its_parts(sphere: impl Fn(&File) -> Ref) {
    let (south, north) = (Z * -3.0, Z * 3.0);
    assert_solid(36.0 * PI, 36.0 * PI, O, |f| f.whole(sphere(f), north));
    assert_solid(36.0 * PI, 36.0 * PI, O, |f| {
        let seam = f.arc(O, -Y, south, north);
        f.solid(&[f.face(sphere(f), &[&[seam, -seam]])])
    });
    // Caps cut across the poles, through both, beside one, close by one, and clear of both.
    let cuts = [
        (Z, 1.0),
        (-Z, -2.0),
        (Y, 0.0),
        (dvec3(0.6, 0.0, 0.8), 1.0),
        (dvec3(0.0, 0.6, 0.8), 2.39),
        (X, 2.0),
        (X, -2.0),
    ];
    for (normal, level) in cuts {
        let (height, radius) = (3.0 - level, (9.0_f64 - level * level).sqrt());
        let volume = PI * height * height * (9.0 - height) / 3.0;
        let centroid = normal * (0.75 * (6.0 - height).powi(2) / (9.0 - height));
        assert_solid(
            volume,
            PI * (6.0 * height + radius * radius),
            centroid,
            |f| {
                let start =
                    normal * level + normal.cross(dvec3(1.0, 2.0, 3.0)).normalize() * radius;
                let rim = f.arc(normal * level, normal, start, start);
                f.solid(&[
                    f.face(sphere(f), &[&[rim]]),
                    f.flat(start, -normal, &[-rim]),
                ])
            },
        );
    }
    assert_solid(27.0 * PI, 36.0 * PI, dvec3(-0.375, 0.375, 0.0), |f| {
        let (first, last, axis) = (
            f.arc(O, -Y, south, north),
            f.arc(O, -X, south, north),
            f.segment(south, north),
        );
        f.solid(&[
            f.face(sphere(f), &[&[last, -first]]),
            f.flat(O, -Y, &[first, -axis]),
            f.flat(O, X, &[axis, -last]),
        ])
    });
}

#[test]
fn sphere() {
    assert_ball_and_its_parts(|f| f.upright("SPHERICAL_SURFACE", &[3.0]));
}

/// Parts of a ring with radii 5 and 2.
pub fn assert_ring_and_its_parts(torus: impl Fn(&File) -> Ref) {
    let (volume, area) = (40.0 * PI * PI, 40.0 * PI * PI);
    assert_solid(volume, area, O, |f| f.whole(torus(f), X * 7.0));
    assert_solid(volume, area, O, |f| {
        let (around, across) = (f.ring(7.0, 0.0), f.arc(X * 5.0, -Y, X * 7.0, X * 7.0));
        f.solid(&[f.face(torus(f), &[&[around, across, -around, -across]])])
    });
    // Three quarters, between two loops round the tube that start at different places.
    let arm = (25.0 + 1.0) / 5.0 / (1.5 * PI);
    assert_solid(
        0.75 * volume,
        0.75 * area + 8.0 * PI,
        dvec3(-arm, arm, 0.0),
        |f| {
            let (a, b) = (dvec3(5.0, 0.0, 2.0), Y * -3.0);
            let (first, last) = (f.arc(X * 5.0, -Y, a, a), f.arc(Y * -5.0, X, b, b));
            f.solid(&[
                f.face(torus(f), &[&[-first], &[-last]]),
                f.flat(O, -Y, &[first]),
                f.flat(O, X, &[last]),
            ])
        },
    );
    // The outer and the inner half, each closed by a cylinder.
    for side in [1.0, -1.0] {
        let half_volume = 0.5 * volume + side * 32.0 * PI / 3.0;
        assert_solid(
            half_volume,
            0.5 * area + side * 16.0 * PI + 40.0 * PI,
            O,
            |f| {
                let [low, high] = [-2.0, 2.0].map(|z| f.ring(5.0, z * side));
                let cylinder = f.upright("CYLINDRICAL_SURFACE", &[5.0]);
                let wall = f.face(
                    if side > 0.0 { -cylinder } else { cylinder },
                    &[&[-low], &[high]],
                );
                f.solid(&[f.face(torus(f), &[&[low], &[-high]]), wall])
            },
        );
    }
}

#[test]
fn torus() {
    assert_ring_and_its_parts(|f| f.upright("TOROIDAL_SURFACE", &[5.0, 2.0]));
}

/// The volume and area of a circle of radius 5 turned about a chord; `major` is negative
/// for the lesser arc.
fn spindle(major: f64) -> (f64, f64) {
    let (half, height) = ((-major / 5.0).acos(), (25.0 - major * major).sqrt());
    let segment = 25.0 * half + major * height;
    (
        TAU * (major * segment + 2.0 * height.powi(3) / 3.0),
        2.0 * TAU * 5.0 * (major * half + height),
    )
}

#[test]
fn degenerate_tori() {
    for (outer, (volume, area)) in [(true, spindle(3.0)), (false, spindle(-3.0))] {
        assert_solid(volume, area, O, |f| {
            let attributes: [&dyn std::fmt::Display; 4] = [
                &f.axes(O, Z, X),
                &f.length(3.0),
                &f.length(5.0),
                &flag(outer),
            ];
            f.whole(f.item("DEGENERATE_TOROIDAL_SURFACE", &attributes), Z * 4.0)
        });
    }
    let (volume, area) = spindle(5.0);
    assert_solid(volume, area, O, |f| {
        let seam = f.arc(X * 5.0, -Y, O, O);
        f.solid(&[f.face(
            f.upright("TOROIDAL_SURFACE", &[5.0, 5.0]),
            &[&[seam, -seam]],
        )])
    });
}

#[test]
fn inner_part_written_as_a_plain_torus() {
    let (volume, area) = spindle(-3.0);
    for major in [3.0, -3.0] {
        assert_solid(volume, area, O, |f| {
            let seam = f.arc(X * -3.0, -Y, Z * -4.0, Z * 4.0);
            f.solid(&[f.face(
                f.upright("TOROIDAL_SURFACE", &[major, 5.0]),
                &[&[seam, -seam]],
            )])
        });
    }
}
