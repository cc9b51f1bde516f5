//! Writes small Part 21 files, from a description in millimetres and radians.

use std::cell::RefCell;
use std::f64::consts::{PI, TAU};
use std::fmt::{self, Display};
use std::ops::Neg;

use glam::{DAffine3, DQuat, DVec3, dvec3};
use stepwright_common::DICTIONARY;
use stepwright_model::{Model, Store};
use stepwright_product::shape::{Scale, Shape, ShapeError, Shapes};

pub const O: DVec3 = DVec3::ZERO;
pub const X: DVec3 = DVec3::X;
pub const Y: DVec3 = DVec3::Y;
pub const Z: DVec3 = DVec3::Z;

/// An instance; negated, an edge that a loop runs along backwards.
#[derive(Debug, Clone, Copy)]
pub struct Ref(pub u64, bool);

impl Neg for Ref {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0, !self.1)
    }
}

impl Display for Ref {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("({})", items.join(","))
}

pub fn real(value: f64) -> String {
    format!("{value:.17E}")
}

pub fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// A seeded stream of numbers from -1 to 1 (SplitMix64).
pub fn random(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (state ^ (state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }
}

/// A B-spline basis with weights, and a control polygon in a plane.
pub struct Polygon {
    pub degree: usize,
    pub knots: Vec<(f64, usize)>,
    /// The two coordinates and the weight.
    pub points: Vec<(f64, f64, f64)>,
}

impl Polygon {
    /// An exact circular arc in `count` rational segments.
    pub fn arc(centre: (f64, f64), radius: f64, [from, to]: [f64; 2], count: usize) -> Self {
        let half = 0.5 * (to - from) / count as f64;
        let point = |k: usize| {
            let (angle, weight) = (
                from + half * k as f64,
                if k % 2 == 1 { half.cos() } else { 1.0 },
            );
            (
                centre.0 + radius / weight * angle.cos(),
                centre.1 + radius / weight * angle.sin(),
                weight,
            )
        };
        let knots = (0..=count).map(|k| (k as f64, if k % count == 0 { 3 } else { 2 }));
        Self {
            degree: 2,
            knots: knots.collect(),
            points: (0..=2 * count).map(point).collect(),
        }
    }

    pub fn bezier(points: &[(f64, f64)]) -> Self {
        Self {
            degree: points.len() - 1,
            knots: vec![(0.0, points.len()), (1.0, points.len())],
            points: points.iter().map(|&(a, b)| (a, b, 1.0)).collect(),
        }
    }

    fn knot_lists(&self) -> (String, String) {
        (
            list(self.knots.iter().map(|knot| knot.1)),
            list(self.knots.iter().map(|knot| real(knot.0))),
        )
    }
}

/// A file in the making. Everything is moved by `motion` and written in the units of `scale`.
pub struct File {
    pub motion: DAffine3,
    pub scale: Scale,
    lines: RefCell<Vec<String>>,
}

impl File {
    /// Seed 0 is at rest in millimetres and radians; others move and change units.
    pub fn seeded(seed: u64) -> Self {
        let mut next = random(seed);
        let rotation = DQuat::from_xyzw(next(), next(), next(), next()).normalize();
        let motion =
            DAffine3::from_rotation_translation(rotation, dvec3(next(), next(), next()) * 500.0);
        Self {
            motion: if seed == 0 {
                DAffine3::IDENTITY
            } else {
                motion
            },
            scale: Scale::new(
                [1.0, 25.4, 1000.0, 0.001][seed as usize % 4],
                [1.0, PI / 180.0][seed as usize % 3 % 2],
            ),
            lines: RefCell::default(),
        }
    }

    pub fn add(&self, record: impl Display) -> Ref {
        let mut lines = self.lines.borrow_mut();
        let id = lines.len() as u64 + 1;
        lines.push(format!("#{id}={record};\n"));
        Ref(id, true)
    }

    /// An instance whose first attribute is an empty name.
    pub fn item(&self, keyword: &str, attributes: &[&dyn Display]) -> Ref {
        self.add(format!("{keyword}('',{}", &list(attributes)[1..]))
    }

    pub fn length(&self, millimetres: f64) -> String {
        real(millimetres / self.scale.length)
    }

    pub fn angle(&self, radians: f64) -> String {
        real(radians / self.scale.angle)
    }

    pub fn coordinates(&self, at: DVec3) -> String {
        list(
            self.motion
                .transform_point3(at)
                .to_array()
                .map(|value| self.length(value)),
        )
    }

    pub fn point(&self, at: DVec3) -> Ref {
        self.item("CARTESIAN_POINT", &[&self.coordinates(at)])
    }

    pub fn direction(&self, along: DVec3) -> Ref {
        self.item(
            "DIRECTION",
            &[&list(
                self.motion.transform_vector3(along).to_array().map(real),
            )],
        )
    }

    pub fn vector(&self, along: DVec3) -> Ref {
        self.item(
            "VECTOR",
            &[&self.direction(along), &self.length(along.length())],
        )
    }

    pub fn axes(&self, origin: DVec3, z: DVec3, x: DVec3) -> Ref {
        self.item(
            "AXIS2_PLACEMENT_3D",
            &[&self.point(origin), &self.direction(z), &self.direction(x)],
        )
    }

    /// A conic or an elementary surface, whose attributes after its position are lengths.
    pub fn placed(&self, keyword: &str, axes: Ref, lengths: &[f64]) -> Ref {
        let lengths: String = lengths
            .iter()
            .map(|length| format!(",{}", self.length(*length)))
            .collect();
        self.add(format!("{keyword}('',{axes}{lengths})"))
    }

    /// The same, about the z axis.
    pub fn upright(&self, keyword: &str, lengths: &[f64]) -> Ref {
        self.placed(keyword, self.axes(O, Z, X), lengths)
    }

    pub fn cone(&self, radius: f64, semi_angle: f64) -> Ref {
        self.item(
            "CONICAL_SURFACE",
            &[
                &self.axes(O, Z, X),
                &self.length(radius),
                &self.angle(semi_angle),
            ],
        )
    }

    pub fn line(&self, from: DVec3, to: DVec3) -> Ref {
        self.item("LINE", &[&self.point(from), &self.vector(to - from)])
    }

    pub fn trimmed(&self, basis: Ref, from: impl Display, to: impl Display, sense: bool) -> Ref {
        let [from, to] =
            [from.to_string(), to.to_string()].map(|trim| match trim.starts_with('#') {
                true => format!("({trim})"),
                false => format!("(PARAMETER_VALUE({trim}))"),
            });
        self.item(
            "TRIMMED_CURVE",
            &[&basis, &from, &to, &flag(sense), &".UNSPECIFIED."],
        )
    }

    pub fn revolution(&self, profile: Ref) -> Ref {
        let axis = self.item("AXIS1_PLACEMENT", &[&self.point(O), &self.direction(Z)]);
        self.item("SURFACE_OF_REVOLUTION", &[&profile, &axis])
    }

    pub fn offset(&self, basis: Ref, distance: f64) -> Ref {
        self.item("OFFSET_SURFACE", &[&basis, &self.length(distance), &".F."])
    }

    pub fn spline(&self, polygon: &Polygon, place: impl Fn(f64, f64) -> DVec3) -> Ref {
        let points = list(
            polygon
                .points
                .iter()
                .map(|point| self.point(place(point.0, point.1))),
        );
        let weights = list(polygon.points.iter().map(|point| real(point.2)));
        let (degree, (multiplicities, knots)) = (polygon.degree, polygon.knot_lists());
        self.add(format!(
            "(BOUNDED_CURVE()B_SPLINE_CURVE({degree},{points},.UNSPECIFIED.,.U.,.U.)\
             B_SPLINE_CURVE_WITH_KNOTS({multiplicities},{knots},.UNSPECIFIED.)CURVE()\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE({weights})REPRESENTATION_ITEM(''))"
        ))
    }

    /// The rational surface of a profile, as radius and height, turned once about the z axis.
    /// Transposed, it is closed in v, and its normal is the opposite.
    pub fn turned_spline(&self, profile: &Polygon, transposed: bool) -> Ref {
        let circle = Polygon::arc((0.0, 0.0), 1.0, [0.0, TAU], 3);
        let (u, v) = if transposed {
            (profile, &circle)
        } else {
            (&circle, profile)
        };
        let grid = |cell: &dyn Fn(DVec3, f64) -> String| {
            list(u.points.iter().map(|a| {
                list(v.points.iter().map(|b| {
                    let (around, along) = if transposed { (b, a) } else { (a, b) };
                    cell(
                        dvec3(around.0 * along.0, around.1 * along.0, along.1),
                        a.2 * b.2,
                    )
                }))
            }))
        };
        let (points, weights) = (
            grid(&|at, _| self.point(at).to_string()),
            grid(&|_, weight| real(weight)),
        );
        let ((u_counts, u_knots), (v_counts, v_knots)) = (u.knot_lists(), v.knot_lists());
        self.add(format!(
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE({},{},{points},.UNSPECIFIED.,.U.,.U.,.U.)\
             B_SPLINE_SURFACE_WITH_KNOTS({u_counts},{v_counts},{u_knots},{v_knots},.UNSPECIFIED.)\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({weights})\
             REPRESENTATION_ITEM('')SURFACE())",
            u.degree, v.degree
        ))
    }

    pub fn vertex(&self, at: DVec3) -> Ref {
        self.item("VERTEX_POINT", &[&self.point(at)])
    }

    /// An edge along a curve, or against a negated one.
    pub fn edge(&self, curve: Ref, from: DVec3, to: DVec3) -> Ref {
        let start = self.vertex(from);
        let end = if from == to { start } else { self.vertex(to) };
        self.item("EDGE_CURVE", &[&start, &end, &curve, &flag(curve.1)])
    }

    pub fn segment(&self, from: DVec3, to: DVec3) -> Ref {
        self.edge(self.line(from, to), from, to)
    }

    /// An arc, counter-clockwise about `axis`.
    pub fn arc(&self, centre: DVec3, axis: DVec3, from: DVec3, to: DVec3) -> Ref {
        let axes = self.axes(centre, axis, axis.normalize().any_orthonormal_vector());
        self.edge(
            self.placed("CIRCLE", axes, &[from.distance(centre)]),
            from,
            to,
        )
    }

    /// A whole circle about the z axis, from and to the x side.
    pub fn ring(&self, radius: f64, height: f64) -> Ref {
        let start = dvec3(radius, 0.0, height);
        self.arc(Z * height, Z, start, start)
    }

    pub fn edge_loop(&self, edges: &[Ref]) -> Ref {
        let oriented = |edge: &Ref| self.item("ORIENTED_EDGE", &[&"*,*", edge, &flag(edge.1)]);
        self.item("EDGE_LOOP", &[&list(edges.iter().map(oriented))])
    }

    pub fn vertex_loop(&self, at: DVec3) -> Ref {
        self.item("VERTEX_LOOP", &[&self.vertex(at)])
    }

    /// A face with a surface's normal, or the opposite of a negated one's. So with its loops.
    pub fn face_of_loops(&self, surface: Ref, loops: &[Ref]) -> Ref {
        let bounds = loops
            .iter()
            .map(|edges| self.item("FACE_BOUND", &[edges, &flag(edges.1)]));
        self.item(
            "ADVANCED_FACE",
            &[&list(bounds), &surface, &flag(surface.1)],
        )
    }

    pub fn face(&self, surface: Ref, loops: &[&[Ref]]) -> Ref {
        self.face_of_loops(
            surface,
            &loops
                .iter()
                .map(|edges| self.edge_loop(edges))
                .collect::<Vec<_>>(),
        )
    }

    pub fn plane(&self, origin: DVec3, normal: DVec3) -> Ref {
        self.placed(
            "PLANE",
            self.axes(origin, normal, normal.normalize().any_orthonormal_vector()),
            &[],
        )
    }

    pub fn flat(&self, origin: DVec3, normal: DVec3, edges: &[Ref]) -> Ref {
        self.face(self.plane(origin, normal), &[edges])
    }

    pub fn shell(&self, faces: &[Ref]) -> Ref {
        self.item("CLOSED_SHELL", &[&list(faces)])
    }

    pub fn solid(&self, faces: &[Ref]) -> Ref {
        self.item("MANIFOLD_SOLID_BREP", &[&self.shell(faces)])
    }

    /// A surface that is closed by itself, bounded only by a vertex.
    pub fn whole(&self, surface: Ref, at: DVec3) -> Ref {
        self.solid(&[self.face_of_loops(surface, &[self.vertex_loop(at)])])
    }

    /// The file, with `item` as the shape of its one part.
    pub fn store(&self, item: Ref) -> Store {
        let converted = |kind: &str, name: &str, factor: f64, base: &str, exponent: u8| {
            let base = self.add(format!("({kind}_UNIT()NAMED_UNIT(*)SI_UNIT({base}))"));
            let factor = self.add(format!(
                "{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({}),{base})",
                real(factor)
            ));
            let exponents = self.add(format!(
                "DIMENSIONAL_EXPONENTS({exponent}.,0.,0.,0.,0.,0.,0.)"
            ));
            let parts = if exponent == 1 {
                format!("{kind}_UNIT()NAMED_UNIT({exponents})")
            } else {
                format!("NAMED_UNIT({exponents}){kind}_UNIT()")
            };
            self.add(format!("(CONVERSION_BASED_UNIT('{name}',{factor}){parts})"))
        };
        let length = converted("LENGTH", "length", self.scale.length, ".MILLI.,.METRE.", 1);
        let angle = converted("PLANE_ANGLE", "angle", self.scale.angle, "$,.RADIAN.", 0);
        let context = self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))REPRESENTATION_CONTEXT('',''))"
        ));
        let representation = self.item("SHAPE_REPRESENTATION", &[&list([item]), &context]);
        let application = self.add("APPLICATION_CONTEXT('')");
        let product = self.item(
            "PRODUCT",
            &[
                &"'part',''",
                &list([self.item("PRODUCT_CONTEXT", &[&application, &"''"])]),
            ],
        );
        let version = self.item("PRODUCT_DEFINITION_FORMATION", &[&"''", &product]);
        let stage = self.item("PRODUCT_DEFINITION_CONTEXT", &[&application, &"'design'"]);
        let definition = self.item("PRODUCT_DEFINITION", &[&"''", &version, &stage]);
        let shape = self.item("PRODUCT_DEFINITION_SHAPE", &[&"''", &definition]);
        self.add(format!(
            "SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"
        ));
        store(&self.lines.borrow().concat())
    }

    pub fn read(&self, item: Ref) -> Result<Shape, ShapeError> {
        read(&store(&self.lines.borrow().concat()), item.0, self.scale)
    }
}

pub fn store(data: &str) -> Store {
    let header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));";
    Store::read(format!(
        "ISO-10303-21;HEADER;{header}ENDSEC;DATA;\n{data}ENDSEC;END-ISO-10303-21;"
    ))
    .unwrap()
}

pub fn read(store: &Store, id: u64, scale: Scale) -> Result<Shape, ShapeError> {
    let model = Model::bind_with(store, &DICTIONARY, None);
    Shapes::new().item(model.instance(store.find(id).unwrap()), scale)
}
