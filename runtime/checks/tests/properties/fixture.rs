//! Writes small STEP files, and checks them.

use std::path::Path;

use stepwright_checks::measure::{Measurement, measure};
use stepwright_checks::properties::{self, PropertyReport};
use stepwright_checks::shape::{self, ShapeReport};
use stepwright_checks::supplemental::{self, SupplementalReport};
use stepwright_checks::{Context, Grade, Options, Property};
use stepwright_model::{Finding, Model, Severity, Store};

pub const AP214: &str = "AUTOMOTIVE_DESIGN";
pub const AP242_E1: &str =
    "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }";
pub const AP242_E2: &str =
    "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 3 1 4 }";
pub const GEOMETRIC: &str = "geometric validation property";
pub const ASSEMBLY: &str = "assembly validation property";

/// The instances that every file starts with.
const PRELUDE: [&str; 15] = [
    "APPLICATION_CONTEXT('')",
    "PRODUCT_CONTEXT('',#1,'mechanical')",
    "PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design')",
    "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))",
    "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))",
    "DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)",
    "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#4)",
    "(CONVERSION_BASED_UNIT('INCH',#7)LENGTH_UNIT()NAMED_UNIT(#6))",
    "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4,#5))REPRESENTATION_CONTEXT('',''))",
    "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#8,#5))REPRESENTATION_CONTEXT('',''))",
    "DERIVED_UNIT_ELEMENT(#4,2.)",
    "DERIVED_UNIT((#11))",
    "DERIVED_UNIT_ELEMENT(#4,3.)",
    "DERIVED_UNIT((#13))",
    "DIRECTION('',(0.,0.,1.))",
];
pub const MM: u64 = 4;
pub const INCH: u64 = 8;
pub const IN_MM: u64 = 9;
pub const IN_INCHES: u64 = 10;
pub const MM2: u64 = 12;
pub const MM3: u64 = 14;

pub type Point = [f64; 3];
pub const X: Point = [1.0, 0.0, 0.0];
pub const Y: Point = [0.0, 1.0, 0.0];
pub const ORIGIN: Point = [0.0; 3];

#[derive(Clone, Copy)]
pub struct Part {
    pub definition: u64,
    pub shape: u64,
    pub representation: u64,
    pub origin: u64,
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub usage: u64,
    pub shape: u64,
}

#[derive(Clone)]
pub struct File {
    pub schema: &'static str,
    pub description: String,
    instances: Vec<String>,
}

pub fn list(ids: &[u64]) -> String {
    let ids: Vec<_> = ids.iter().map(|id| format!("#{id}")).collect();
    format!("({})", ids.join(","))
}

impl File {
    pub fn new() -> Self {
        let practices =
            [properties::PRACTICE, supplemental::PRACTICE].map(|one| one.identification);
        Self {
            schema: AP214,
            description: practices.join("','"),
            instances: PRELUDE.map(String::from).into(),
        }
    }

    pub fn add(&mut self, instance: impl Into<String>) -> u64 {
        self.instances.push(instance.into());
        self.instances.len() as u64
    }

    /// Changes some text of one instance.
    #[track_caller]
    pub fn edit(&mut self, id: u64, from: &str, to: &str) {
        let instance = &mut self.instances[id as usize - 1];
        assert!(instance.contains(from), "{instance} has no {from}");
        *instance = instance.replacen(from, to, 1);
    }

    /// The number of the `nth` instance, from 0, whose text starts so.
    #[track_caller]
    pub fn find(&self, start: &str, nth: usize) -> u64 {
        let found = self
            .instances
            .iter()
            .zip(1..)
            .filter(|(text, _)| text.starts_with(start));
        found.map(|(_, id)| id).nth(nth).expect("such an instance")
    }

    pub fn remove(&mut self, id: u64) {
        self.instances[id as usize - 1].clear();
    }

    pub fn point(&mut self, name: &str, [x, y, z]: Point) -> u64 {
        self.add(format!("CARTESIAN_POINT('{name}',({x:?},{y:?},{z:?}))"))
    }

    /// A placement with the z axis up.
    pub fn axes(&mut self, origin: Point, [x, y, z]: Point) -> u64 {
        let (origin, x) = (
            self.point("", origin),
            self.add(format!("DIRECTION('',({x:?},{y:?},{z:?}))")),
        );
        self.add(format!("AXIS2_PLACEMENT_3D('',#{origin},#15,#{x})"))
    }

    /// The faces of a box, the top one last.
    pub fn box_faces(&mut self, min: Point, max: Point) -> [u64; 6] {
        let corners: Vec<u64> = (0..8)
            .map(|bits| {
                self.point(
                    "",
                    [0, 1, 2].map(|axis| {
                        if bits >> axis & 1 == 0 {
                            min[axis]
                        } else {
                            max[axis]
                        }
                    }),
                )
            })
            .collect();
        let sides = [
            [0, 4, 6, 2],
            [1, 3, 7, 5],
            [0, 1, 5, 4],
            [2, 6, 7, 3],
            [0, 2, 3, 1],
            [4, 5, 7, 6],
        ];
        sides.map(|side| {
            let polygon = self.add(format!(
                "POLY_LOOP('',{})",
                list(&side.map(|corner| corners[corner]))
            ));
            let bound = self.add(format!("FACE_OUTER_BOUND('',#{polygon},.T.)"));
            self.add(format!("FACE('',(#{bound}))"))
        })
    }

    pub fn solid(&mut self, faces: &[u64]) -> u64 {
        let shell = self.add(format!("CLOSED_SHELL('',{})", list(faces)));
        self.add(format!("FACETED_BREP('',#{shell})"))
    }

    pub fn block(&mut self, max: Point) -> u64 {
        let faces = self.box_faces(ORIGIN, max);
        self.solid(&faces)
    }

    /// A cylinder on the z axis, without a seam.
    pub fn cylinder(&mut self, radius: f64, height: f64) -> u64 {
        let mut faces = Vec::new();
        let mut rims = Vec::new();
        for (z, up, down) in [(0.0, "F", "T"), (height, "T", "F")] {
            let (axes, start) = (
                self.axes([0.0, 0.0, z], X),
                self.point("", [radius, 0.0, z]),
            );
            let vertex = self.add(format!("VERTEX_POINT('',#{start})"));
            let circle = self.add(format!("CIRCLE('',#{axes},{radius:?})"));
            let edge = self.add(format!("EDGE_CURVE('',#{vertex},#{vertex},#{circle},.T.)"));
            let [cap, rim] = [up, down].map(|sense| {
                let oriented = self.add(format!("ORIENTED_EDGE('',*,*,#{edge},.{sense}.)"));
                let path = self.add(format!("EDGE_LOOP('',(#{oriented}))"));
                self.add(format!("FACE_BOUND('',#{path},.T.)"))
            });
            let plane = self.add(format!("PLANE('',#{axes})"));
            faces.push(self.add(format!("ADVANCED_FACE('',(#{cap}),#{plane},.{up}.)")));
            rims.push(rim);
        }
        let axes = self.axes(ORIGIN, X);
        let side = self.add(format!("CYLINDRICAL_SURFACE('',#{axes},{radius:?})"));
        faces.push(self.add(format!("ADVANCED_FACE('',{},#{side},.T.)", list(&rims))));
        let shell = self.add(format!("CLOSED_SHELL('',{})", list(&faces)));
        self.add(format!("MANIFOLD_SOLID_BREP('',#{shell})"))
    }

    pub fn part(&mut self, name: &str, items: &[u64], context: u64) -> Part {
        let product = self.add(format!("PRODUCT('{name}','{name}','',(#2))"));
        let version = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',#{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('design','',#{version},#3)"));
        let shape = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',#{definition})"));
        let origin = self.axes(ORIGIN, X);
        let items = list(&[&[origin], items].concat());
        let representation = self.add(format!("SHAPE_REPRESENTATION('',{items},#{context})"));
        self.add(format!(
            "SHAPE_DEFINITION_REPRESENTATION(#{shape},#{representation})"
        ));
        Part {
            definition,
            shape,
            representation,
            origin,
        }
    }

    /// A part of 10 by 20 by 30 millimetres, and its solid.
    pub fn brick(&mut self) -> (Part, u64) {
        let solid = self.block([10.0, 20.0, 30.0]);
        (self.part("brick", &[solid], IN_MM), solid)
    }

    pub fn add_item(&mut self, part: Part, item: u64) {
        self.edit(part.representation, "(#", &format!("(#{item},#"));
    }

    pub fn usage(&mut self, name: &str, parent: Part, child: Part) -> Usage {
        let (parent, child) = (parent.definition, child.definition);
        let usage = self.add(format!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('','{name}','',#{parent},#{child},$)"
        ));
        Usage {
            usage,
            shape: self.add(format!("PRODUCT_DEFINITION_SHAPE('','',#{usage})")),
        }
    }

    pub fn relate(&mut self, usage: Usage, representations: [u64; 2], [from, to]: [u64; 2]) {
        let [first, second] = representations;
        let transformation = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',#{from},#{to})"));
        let relation = self.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',#{first},#{second})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{transformation})SHAPE_REPRESENTATION_RELATIONSHIP())"
        ));
        self.add(format!(
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{relation},#{})",
            usage.shape
        ));
    }

    /// Places a component by a representation relationship.
    pub fn place(&mut self, name: &str, parent: Part, child: Part, at: Point, x: Point) -> Usage {
        let (usage, target) = (self.usage(name, parent, child), self.axes(at, x));
        self.add_item(parent, target);
        self.relate(
            usage,
            [child.representation, parent.representation],
            [child.origin, target],
        );
        usage
    }

    pub fn map(&mut self, parent: Part, child: Part, at: Point, x: Point) -> u64 {
        let target = self.axes(at, x);
        let map = self.add(format!(
            "REPRESENTATION_MAP(#{},#{})",
            child.origin, child.representation
        ));
        let item = self.add(format!("MAPPED_ITEM('',#{map},#{target})"));
        self.add_item(parent, item);
        item
    }

    pub fn measure(&mut self, name: &str, kind: &str, value: f64, unit: u64) -> u64 {
        self.add(format!(
            "MEASURE_REPRESENTATION_ITEM('{name}',{kind}_MEASURE({value:?}),#{unit})"
        ))
    }

    /// Attaches items to a subject, and returns the property definition and the representation.
    pub fn property(&mut self, family: &str, subject: u64, name: &str, items: &[u64]) -> [u64; 2] {
        let definition = self.add(format!(
            "PROPERTY_DEFINITION('{family}','{name}',#{subject})"
        ));
        let representation = self.add(format!("REPRESENTATION('{name}',{},#{IN_MM})", list(items)));
        self.add(format!(
            "PROPERTY_DEFINITION_REPRESENTATION(#{definition},#{representation})"
        ));
        [definition, representation]
    }

    pub fn volume(&mut self, subject: u64, value: f64) -> u64 {
        let item = self.measure("volume measure", "VOLUME", value, MM3);
        self.property(GEOMETRIC, subject, "volume", &[item]);
        item
    }

    pub fn centroid(&mut self, subject: u64, value: Point) -> u64 {
        let item = self.point("centre point", value);
        self.property(GEOMETRIC, subject, "centroid", &[item]);
        item
    }

    pub fn children(&mut self, part: Part, count: u32) -> u64 {
        let item = self.add(format!(
            "VALUE_REPRESENTATION_ITEM('number of children',COUNT_MEASURE({count}.))"
        ));
        self.property(ASSEMBLY, part.definition, "number of children", &[item]);
        item
    }

    pub fn bare_aspect(&mut self, part: Part) -> u64 {
        self.add(format!("SHAPE_ASPECT('','',#{},.F.)", part.shape))
    }

    /// A shape aspect for an item, by a usage.
    pub fn aspect(&mut self, part: Part, representation: u64, item: u64) -> u64 {
        let aspect = self.bare_aspect(part);
        self.add(format!(
            "GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#{aspect},#{representation},#{item})"
        ));
        aspect
    }

    /// A shape aspect for some items, by a shape representation.
    pub fn represented_aspect(&mut self, part: Part, items: &[u64]) -> u64 {
        let aspect = self.bare_aspect(part);
        let property = self.add(format!("PROPERTY_DEFINITION('','',#{aspect})"));
        let shape = self.add(format!("SHAPE_REPRESENTATION('',{},#{IN_MM})", list(items)));
        self.add(format!(
            "SHAPE_DEFINITION_REPRESENTATION(#{property},#{shape})"
        ));
        aspect
    }

    pub fn text(&self) -> String {
        let numbered = self
            .instances
            .iter()
            .zip(1..)
            .filter(|(text, _)| !text.is_empty());
        let data: String = numbered
            .map(|(text, id)| format!("#{id}={text};\n"))
            .collect();
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('{}'),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
             FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n",
            self.description, self.schema
        )
    }

    pub fn check(&self) -> Checked {
        self.check_with(Options::default())
    }

    pub fn check_with(&self, options: Options) -> Checked {
        Checked::of(&Store::read(self.text()).unwrap(), options)
    }
}

pub struct Checked {
    pub report: PropertyReport,
    pub supplemental: SupplementalReport,
    pub measurement: Measurement,
    pub shape: ShapeReport,
}

impl Checked {
    /// No schema but the common one takes part.
    pub fn of(store: &Store, options: Options) -> Self {
        let model = Model::bind_with(store, &stepwright_common::DICTIONARY, None);
        let cx = Context::with_options(&model, options);
        Self {
            report: properties::check(&cx),
            supplemental: supplemental::check(&cx),
            measurement: measure(&cx),
            shape: shape::check(&cx),
        }
    }

    pub fn open(path: &Path) -> Self {
        Self::open_with(path, Options::default())
    }

    pub fn open_with(path: &Path, mut options: Options) -> Self {
        options.path = Some(path.into());
        Self::of(&Store::open(path).unwrap(), options)
    }

    /// The code and instance of each finding.
    pub fn findings(&self) -> Vec<(&str, u64)> {
        let findings = self
            .report
            .findings
            .iter()
            .chain(&self.supplemental.findings);
        findings
            .map(|finding| (&*finding.code, finding.instance.unwrap_or(0)))
            .collect()
    }

    /// The code, without `shape.`, and the instance of each finding of the shape stage.
    pub fn flaws(&self) -> Vec<(&str, u64)> {
        let findings = self.shape.findings.iter();
        findings
            .map(|it| (&it.code["shape.".len()..], it.instance.unwrap_or(0)))
            .collect()
    }

    /// Asserts that the shape stage finds one thing, and returns it.
    #[track_caller]
    pub fn only(&self, severity: Severity, code: &str, instance: u64) -> &Finding {
        assert_eq!(self.flaws(), [(code, instance)], "{:#?}", self.shape);
        assert_eq!(self.shape.findings[0].severity, severity);
        &self.shape.findings[0]
    }

    #[track_caller]
    pub fn row(&self, instance: u64) -> &Property {
        let mut rows = self.report.properties.iter();
        rows.find(|row| row.instance == instance)
            .expect("a row for the instance")
    }

    #[track_caller]
    pub fn reason(&self, instance: u64) -> &str {
        self.row(instance).reason.as_deref().unwrap_or_default()
    }

    #[track_caller]
    pub fn assert_green(&self, rows: usize) {
        assert_eq!(self.report.findings, []);
        assert_eq!(self.report.properties.len(), rows);
        for row in &self.report.properties {
            assert!(
                row.grade == Grade::Green && row.deviation < Some(1e-9),
                "{row:?}"
            );
        }
    }

    #[track_caller]
    pub fn assert_solids(&self, count: u64, volume: f64, centroid: Point) {
        let solids = &self.measurement.total.solids;
        assert_eq!(solids.count, Some(count), "{solids:?}");
        assert!(
            (solids.volume.unwrap() / volume - 1.0).abs() < 1e-9,
            "{solids:?}"
        );
        let distance = glam::DVec3::from(solids.centroid.unwrap()).distance(centroid.into());
        assert!(distance < 1e-7, "{solids:?}");
    }

    #[track_caller]
    pub fn assert_unmeasured(&self, why: &str) {
        let solids = &self.measurement.total.solids;
        assert!(
            solids
                .reason
                .as_ref()
                .is_some_and(|reason| reason.contains(why)),
            "{solids:?}"
        );
        assert_eq!(solids.volume, None);
    }
}
