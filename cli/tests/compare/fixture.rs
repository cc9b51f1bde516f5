//! Writes small assemblies of blocks.

use crate::support::exchange;

const PRELUDE: &str = "\
#1=APPLICATION_CONTEXT('');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4))REPRESENTATION_CONTEXT('',''));
#6=CARTESIAN_POINT('',(0.,0.,0.));
#7=AXIS2_PLACEMENT_3D('',#6,$,$);
";

/// The corners of each side of a box, counter-clockwise from outside; bits are x, y and z.
const SIDES: [[usize; 4]; 6] = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
];

#[derive(Clone)]
pub struct Fixture(Vec<String>);

#[derive(Clone, Copy)]
pub struct Product {
    pub definition: usize,
    pub shape: usize,
}

pub fn list(ids: &[usize]) -> String {
    Vec::from_iter(ids.iter().map(|id| format!("#{id}"))).join(",")
}

impl Fixture {
    pub fn new() -> Self {
        Self(PRELUDE.lines().map(str::to_owned).collect())
    }

    pub fn add(&mut self, record: impl AsRef<str>) -> usize {
        self.0
            .push(format!("#{}={};", self.0.len() + 1, record.as_ref()));
        self.0.len()
    }

    pub fn text(&self) -> String {
        exchange("AUTOMOTIVE_DESIGN", &self.0.join("\n"))
    }

    fn point(&mut self, [x, y, z]: [f64; 3]) -> usize {
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    pub fn box_faces(&mut self, min: [f64; 3], max: [f64; 3]) -> [usize; 6] {
        let corners: [usize; 8] = std::array::from_fn(|k| {
            self.point([0, 1, 2].map(|axis| [min, max][k >> axis & 1][axis]))
        });
        SIDES.map(|side| {
            let polygon = self.add(format!(
                "POLY_LOOP('',({}))",
                list(&side.map(|k| corners[k]))
            ));
            let bound = self.add(format!("FACE_OUTER_BOUND('',#{polygon},.T.)"));
            self.add(format!("FACE('',(#{bound}))"))
        })
    }

    pub fn solid(&mut self, faces: &[usize]) -> usize {
        let shell = self.add(format!("CLOSED_SHELL('',({}))", list(faces)));
        self.add(format!("FACETED_BREP('',#{shell})"))
    }

    pub fn block(&mut self, min: [f64; 3], max: [f64; 3]) -> usize {
        let faces = self.box_faces(min, max);
        self.solid(&faces)
    }

    pub fn product(&mut self, number: &str, name: &str, items: &[usize]) -> Product {
        let product = self.add(format!("PRODUCT('{number}','{name}','',(#2))"));
        let version = self.add(format!("PRODUCT_DEFINITION_FORMATION('A','',#{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('design','',#{version},#3)"));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',#{definition})"));
        let shape = self.add(format!(
            "SHAPE_REPRESENTATION('',({}),#5)",
            list(&[&[7], items].concat())
        ));
        self.add(format!(
            "SHAPE_DEFINITION_REPRESENTATION(#{property},#{shape})"
        ));
        Product { definition, shape }
    }

    /// A part that is one block from the origin.
    pub fn brick(&mut self, name: &str, size: [f64; 3]) -> Product {
        let solid = self.block([0.0; 3], size);
        self.product(name, name, &[solid])
    }

    pub fn place(&mut self, parent: Product, child: Product, at: [f64; 3]) -> usize {
        let origin = self.point(at);
        let axes = self.add(format!("AXIS2_PLACEMENT_3D('',#{origin},$,$)"));
        let motion = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',#7,#{axes})"));
        self.place_by(parent, child, motion)
    }

    /// Returns the relationship that places it.
    pub fn place_by(&mut self, parent: Product, child: Product, motion: usize) -> usize {
        let ends = list(&[parent.definition, child.definition]);
        let usage = self.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{ends},$)"));
        let shape = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',#{usage})"));
        let relation = self.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{motion})\
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            list(&[child.shape, parent.shape])
        ));
        self.add(format!(
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{relation},#{shape})"
        ));
        relation
    }

    pub fn property(&mut self, part: Product, [name, description]: [&str; 2], item: &str) {
        let item = self.add(item);
        let property = self.add(format!(
            "PROPERTY_DEFINITION('{name}','{description}',#{})",
            part.definition
        ));
        let holder = self.add(format!("REPRESENTATION('{description}',(#{item}),#5)"));
        self.add(format!(
            "PROPERTY_DEFINITION_REPRESENTATION(#{property},#{holder})"
        ));
    }

    pub fn attribute(&mut self, part: Product, name: &str, value: &str) {
        self.property(
            part,
            [name, "user defined attribute"],
            &format!("DESCRIPTIVE_REPRESENTATION_ITEM('','{value}')"),
        );
    }

    /// A material with its density. Each unit is the prefix of a gram or a metre, and an exponent.
    pub fn material(
        &mut self,
        part: Product,
        name: &str,
        density: f64,
        mass: (&str, f64),
        length: (&str, f64),
    ) {
        self.property(
            part,
            ["material property", "material name"],
            &format!("DESCRIPTIVE_REPRESENTATION_ITEM('{name}','')"),
        );
        let gram = self.add(format!(
            "(MASS_UNIT()NAMED_UNIT(*)SI_UNIT({},.GRAM.))",
            mass.0
        ));
        let metre = self.add(format!(
            "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({},.METRE.))",
            length.0
        ));
        let elements = [(gram, mass.1), (metre, length.1)]
            .map(|(unit, power)| self.add(format!("DERIVED_UNIT_ELEMENT(#{unit},{power:?})")));
        let unit = self.add(format!("DERIVED_UNIT(({}))", list(&elements)));
        let item = format!(
            "MEASURE_REPRESENTATION_ITEM('density measure',POSITIVE_RATIO_MEASURE({density:.12}),#{unit})"
        );
        self.property(part, ["material property", "density"], &item);
    }

    /// A style that fills surfaces with a colour.
    pub fn style(&mut self, colour: &str) -> usize {
        let nesting = [
            "FILL_AREA_STYLE_COLOUR('',@)",
            "FILL_AREA_STYLE('',(@))",
            "SURFACE_STYLE_FILL_AREA(@)",
            "SURFACE_SIDE_STYLE('',(@))",
            "SURFACE_STYLE_USAGE(.BOTH.,@)",
            "PRESENTATION_STYLE_ASSIGNMENT((@))",
        ];
        let colour = self.add(colour);
        nesting.iter().fold(colour, |inner, record| {
            self.add(record.replace('@', &list(&[inner])))
        })
    }
}
