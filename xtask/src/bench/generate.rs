//! Writes AP242 files of any size. They are streamed, since the memory of this process would
//! count as that of the programs it starts.

use std::f64::consts::TAU;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use stepwright_model::{Index, Store};

use super::shared;

/// Single parts from several CAD systems, with and without PMI.
const PARTS: [&str; 10] = [
    "nist/nist_ctc_01_asme1_ap242-e1.stp",
    "cax-if/io1-cm-214.stp",
    "nist/nist_stc_06_asme1_ap242-e3.stp",
    "nist-guid/Holes_V56R2022_20230728.stp",
    "nist/nist_ftc_07_asme1_ap242-e2.stp",
    "cax-if/sg1-c5-214.stp",
    "vendors/Ventilator.stp",
    "nist/nist_ctc_02_asme1_ap242-e2.stp",
    "vendors/face_recognition_sample_part.stp",
    "nist/nist_stc_07_asme1_ap242-e3.stp",
];

/// Every file is one product. Its definition is #7, its context #15 and its origin #19.
const OPENING: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('generated for a benchmark'),'2;1');
FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 4 1 4 }'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('managed model based 3d engineering');
#2=APPLICATION_PROTOCOL_DEFINITION('international standard','ap242_managed_model_based_3d_engineering_mim_lf',2022,#1);
#3=PRODUCT_CONTEXT('',#1,'mechanical');
#4=PRODUCT('whole','whole','',(#3));
#5=PRODUCT_DEFINITION_FORMATION('','',#4);
#6=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#7=PRODUCT_DEFINITION('design','',#5,#6);
#8=PRODUCT_DEFINITION_SHAPE('','',#7);
#9=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#4));
#10=SHAPE_DEFINITION_REPRESENTATION(#8,#20);
#11=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#12=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#13=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());
#14=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-6),#11,'distance_accuracy_value','');
#16=CARTESIAN_POINT('',(0.,0.,0.));
#17=DIRECTION('',(0.,0.,1.));
#18=DIRECTION('',(1.,0.,0.));
#19=AXIS2_PLACEMENT_3D('',#16,#17,#18);
";
const CONTEXT: &str = "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#14))\
GLOBAL_UNIT_ASSIGNED_CONTEXT((#11,#12,#13))REPRESENTATION_CONTEXT('','3D'))";

/// Writes an instance, and gives its number.
macro_rules! add {
    ($writer:expr, $($record:tt)*) => {
        $writer.add(&format!($($record)*))?
    };
}

struct Writer {
    out: BufWriter<File>,
    last_id: u64,
    size: u64,
}

impl Writer {
    fn new(path: &Path) -> Result<Self> {
        let mut out = BufWriter::new(File::create(path)?);
        writeln!(out, "{OPENING}#15={CONTEXT};")?;
        Ok(Self {
            out,
            last_id: 20,
            size: 0,
        })
    }

    fn write(&mut self, text: &str) -> Result<()> {
        self.size += text.len() as u64;
        Ok(self.out.write_all(text.as_bytes())?)
    }

    fn add(&mut self, record: &str) -> Result<u64> {
        self.last_id += 1;
        self.write(&format!("#{}={record};\n", self.last_id))?;
        Ok(self.last_id)
    }

    fn triple(&mut self, keyword: &str, [x, y, z]: [f64; 3]) -> Result<u64> {
        Ok(add!(self, "{keyword}('',({x:.12},{y:.12},{z:.12}))"))
    }

    fn placement(&mut self, at: [f64; 3]) -> Result<u64> {
        let point = self.triple("CARTESIAN_POINT", at)?;
        Ok(add!(self, "AXIS2_PLACEMENT_3D('',#{point},#17,#18)"))
    }

    /// Ends the file with the product's shape, #20.
    fn finish(mut self, representation: &str, items: &[u64]) -> Result<()> {
        let items = list(&[&[19], items].concat());
        self.write(&format!("#20={representation}('',{items},#15);\n"))?;
        self.write("ENDSEC;\nEND-ISO-10303-21;\n")?;
        Ok(self.out.flush()?)
    }
}

fn list(ids: &[u64]) -> String {
    let names: Vec<_> = ids.iter().map(|id| format!("#{id}")).collect();
    format!("({})", names.join(","))
}

/// A product with no geometry.
pub fn empty(path: &Path) -> Result<()> {
    Writer::new(path)?.finish("SHAPE_REPRESENTATION", &[])
}

/// Placements that all stand on one point.
pub fn users(path: &Path, count: usize) -> Result<()> {
    let mut file = Writer::new(path)?;
    let placements = (0..count).map(|_| file.add("AXIS2_PLACEMENT_3D('',#16,#17,#18)"));
    let placements = placements.collect::<Result<Vec<_>>>()?;
    file.finish("SHAPE_REPRESENTATION", &placements)
}

/// Representations that each have a context and a placement of their own.
pub fn contexts(path: &Path, count: usize) -> Result<()> {
    let mut file = Writer::new(path)?;
    for number in 0..count {
        let context = file.add(CONTEXT)?;
        let point = file.triple("CARTESIAN_POINT", [number as f64, 0.0, 0.0])?;
        let axis = file.triple("DIRECTION", [0.0, 0.0, 1.0])?;
        let item = add!(file, "AXIS2_PLACEMENT_3D('',#{point},#{axis},$)");
        add!(file, "SHAPE_REPRESENTATION('',(#{item}),#{context})");
    }
    file.finish("SHAPE_REPRESENTATION", &[])
}

/// A regular prism with so many sides, and its volume as a validation property.
pub fn prism(path: &Path, sides: usize) -> Result<()> {
    const HEIGHT: f64 = 50.0;
    let mut file = Writer::new(path)?;
    let radius = sides as f64;
    let around = |step: f64| (TAU * step / sides as f64).sin_cos();
    let mut rings = [Vec::new(), Vec::new()];
    for (ring, z) in rings.iter_mut().zip([0.0, HEIGHT]) {
        for (sin, cos) in (0..sides).map(|side| around(side as f64)) {
            let point = file.triple("CARTESIAN_POINT", [radius * cos, radius * sin, z])?;
            ring.push((point, add!(file, "VERTEX_POINT('',#{point})")));
        }
    }
    let [mut bottom, mut top, mut upright] = [const { Vec::new() }; 3];
    for side in 0..sides {
        let (sin, cos) = around(side as f64 + 0.5);
        let along = file.triple("DIRECTION", [-sin, cos, 0.0])?;
        let [low, high] = [&rings[0], &rings[1]].map(|ring| (ring[side], ring[(side + 1) % sides]));
        bottom.push(edge(&mut file, low, along)?);
        top.push(edge(&mut file, high, along)?);
        upright.push(edge(&mut file, (low.0, high.0), 17)?);
    }

    let mut faces = Vec::new();
    for side in 0..sides {
        let (sin, cos) = around(side as f64 + 0.5);
        let normal = file.triple("DIRECTION", [cos, sin, 0.0])?;
        let frame = add!(
            file,
            "AXIS2_PLACEMENT_3D('',#{},#{normal},#17)",
            rings[0][side].0
        );
        let edges = [
            bottom[side],
            upright[(side + 1) % sides],
            top[side],
            upright[side],
        ];
        faces.push(face(
            &mut file,
            frame,
            'T',
            edges.into_iter().zip("TTFF".chars()),
        )?);
    }
    let lid = file.placement([0.0, 0.0, HEIGHT])?;
    faces.push(face(
        &mut file,
        lid,
        'T',
        top.iter().map(|&edge| (edge, 'T')),
    )?);
    faces.push(face(
        &mut file,
        19,
        'F',
        bottom.iter().rev().map(|&edge| (edge, 'F')),
    )?);
    let shell = add!(file, "CLOSED_SHELL('',{})", list(&faces));
    let solid = add!(file, "MANIFOLD_SOLID_BREP('',#{shell})");

    let volume = HEIGHT * sides as f64 * radius * radius * around(1.0).0 / 2.0;
    let cubed = add!(file, "DERIVED_UNIT_ELEMENT(#11,3.)");
    let unit = add!(file, "VOLUME_UNIT((#{cubed}))");
    let value = format!("VOLUME_MEASURE({volume:.6})");
    let item = add!(
        file,
        "MEASURE_REPRESENTATION_ITEM('volume measure',{value},#{unit})"
    );
    let values = add!(file, "REPRESENTATION('volume',(#{item}),#15)");
    let property = add!(
        file,
        "PROPERTY_DEFINITION('geometric validation property','',#8)"
    );
    add!(
        file,
        "PROPERTY_DEFINITION_REPRESENTATION(#{property},#{values})"
    );
    file.finish("ADVANCED_BREP_SHAPE_REPRESENTATION", &[solid])
}

/// A disc with a row of so many holes. The row runs along the second parameter of its plane, the
/// worst case for a search that sorts by the first.
pub fn perforated(path: &Path, holes: usize) -> Result<()> {
    let mut file = Writer::new(path)?;
    let mut bounds = Vec::new();
    let rim = ([0.0; 3], 3.0 * holes as f64, 'T');
    let row = (0..holes).map(|hole| ([0.0, 3.0 * hole as f64, 0.0], 1.0, 'F'));
    for ([x, y, z], radius, sense) in [rim].into_iter().chain(row) {
        let centre = file.placement([x, y, z])?;
        let point = file.triple("CARTESIAN_POINT", [x + radius, y, z])?;
        let vertex = add!(file, "VERTEX_POINT('',#{point})");
        let circle = add!(file, "CIRCLE('',#{centre},{radius:.1})");
        let edge = add!(file, "EDGE_CURVE('',#{vertex},#{vertex},#{circle},.T.)");
        let used = add!(file, "ORIENTED_EDGE('',*,*,#{edge},.{sense}.)");
        let ring = add!(file, "EDGE_LOOP('',(#{used}))");
        bounds.push(add!(file, "FACE_BOUND('',#{ring},.T.)"));
    }
    let plane = add!(file, "PLANE('',#19)");
    let face = add!(file, "ADVANCED_FACE('',{},#{plane},.T.)", list(&bounds));
    let shell = add!(file, "OPEN_SHELL('',(#{face}))");
    let model = add!(file, "SHELL_BASED_SURFACE_MODEL('',(#{shell}))");
    file.finish("MANIFOLD_SURFACE_SHAPE_REPRESENTATION", &[model])
}

/// A point and its vertex.
type Corner = (u64, u64);

fn edge(file: &mut Writer, (from, to): (Corner, Corner), direction: u64) -> Result<u64> {
    let vector = add!(file, "VECTOR('',#{direction},1.)");
    let line = add!(file, "LINE('',#{},#{vector})", from.0);
    Ok(add!(
        file,
        "EDGE_CURVE('',#{},#{},#{line},.T.)",
        from.1,
        to.1
    ))
}

fn face(
    file: &mut Writer,
    frame: u64,
    sense: char,
    edges: impl Iterator<Item = (u64, char)>,
) -> Result<u64> {
    let edges =
        edges.map(|(edge, sense)| Ok(add!(file, "ORIENTED_EDGE('',*,*,#{edge},.{sense}.)")));
    let edges = list(&edges.collect::<Result<Vec<_>>>()?);
    let ring = add!(file, "EDGE_LOOP('',{edges})");
    let bound = add!(file, "FACE_OUTER_BOUND('',#{ring},.T.)");
    let plane = add!(file, "PLANE('',#{frame})");
    Ok(add!(
        file,
        "ADVANCED_FACE('',(#{bound}),#{plane},.{sense}.)"
    ))
}

/// An assembly of at least `size` bytes. Each component is a product of its own with its own
/// copy of a real part, so nothing that is computed for one serves another.
pub fn assembly(path: &Path, size: u64) -> Result<()> {
    let open = |name| Part::open(&shared(&format!("corpus/{name}"))?).context(name);
    let parts = PARTS.into_iter().map(open).collect::<Result<Vec<_>>>()?;
    let mut file = Writer::new(path)?;
    let mut placements = Vec::new();
    for (number, part) in parts.iter().cycle().enumerate() {
        if file.size >= size {
            break;
        }
        let base = file.last_id + 1;
        part.copy(&mut file, number)?;
        let [definition, shape] = [part.definition, part.shape].map(|i| base + u64::from(i.0));
        let origin = part.origin.map_or(19, |index| base + u64::from(index.0));
        let place =
            file.placement([(number % 32) as f64 * 1e3, (number / 32) as f64 * 1e3, 0.0])?;
        placements.push(place);
        component(&mut file, number, [definition, shape], [origin, place])?;
    }
    file.finish("SHAPE_REPRESENTATION", &placements)
}

/// Makes a product, given by its definition and its shape, a component of the whole.
fn component(
    file: &mut Writer,
    number: usize,
    [definition, shape]: [u64; 2],
    [origin, place]: [u64; 2],
) -> Result<()> {
    let usage = add!(
        file,
        "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}','','',#7,#{definition},$)"
    );
    let usage = add!(file, "PRODUCT_DEFINITION_SHAPE('','',#{usage})");
    let motion = add!(
        file,
        "ITEM_DEFINED_TRANSFORMATION('','',#{origin},#{place})"
    );
    let link = add!(
        file,
        "(REPRESENTATION_RELATIONSHIP('','',#{shape},#20)\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{motion})\
             SHAPE_REPRESENTATION_RELATIONSHIP())"
    );
    add!(
        file,
        "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{link},#{usage})"
    );
    Ok(())
}

/// An assembly of so many tetrahedra, which all have one name and differ in height.
pub fn parts(path: &Path, count: usize) -> Result<()> {
    let mut file = Writer::new(path)?;
    let mut placements = Vec::new();
    for number in 0..count {
        let height = 5.0 + number as f64 / 100.0;
        let corners = [
            [0.0; 3],
            [9.0, 0.0, 0.0],
            [0.0, 7.0, 0.0],
            [0.0, 0.0, height],
        ];
        let corners = corners.map(|at| file.triple("CARTESIAN_POINT", at));
        let corners = corners.into_iter().collect::<Result<Vec<_>>>()?;
        let mut faces = Vec::new();
        for side in [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]] {
            let ring = add!(file, "POLY_LOOP('',{})", list(&side.map(|k| corners[k])));
            let bound = add!(file, "FACE_OUTER_BOUND('',#{ring},.T.)");
            faces.push(add!(file, "FACE('',(#{bound}))"));
        }
        let shell = add!(file, "CLOSED_SHELL('',{})", list(&faces));
        let solid = add!(file, "FACETED_BREP('',#{shell})");
        let shape = add!(file, "SHAPE_REPRESENTATION('',(#19,#{solid}),#15)");
        let product = add!(file, "PRODUCT('wedge','wedge','',(#3))");
        let version = add!(file, "PRODUCT_DEFINITION_FORMATION('','',#{product})");
        let definition = add!(file, "PRODUCT_DEFINITION('design','',#{version},#6)");
        let property = add!(file, "PRODUCT_DEFINITION_SHAPE('','',#{definition})");
        add!(
            file,
            "SHAPE_DEFINITION_REPRESENTATION(#{property},#{shape})"
        );
        let place = file.placement([
            (number % 32) as f64 * 20.0,
            (number / 32) as f64 * 20.0,
            0.0,
        ])?;
        placements.push(place);
        component(&mut file, number, [definition, shape], [19, place])?;
    }
    file.finish("SHAPE_REPRESENTATION", &placements)
}

struct Part {
    store: Store,
    definition: Index,
    shape: Index,
    /// A placement in the shape, if it has one.
    origin: Option<Index>,
}

impl Part {
    fn open(path: &Path) -> Result<Self> {
        let store = Store::open(path)?;
        let target = |index, slot: usize| store.params(index).get(slot)?.as_reference();
        let mut links = store
            .indices()
            .filter(|&i| is(&store, i, "SHAPE_DEFINITION_REPRESENTATION"));
        let (definition, shape) = links
            .find_map(|link| {
                let definition = target(target(link, 0)?, 2)?;
                is(&store, definition, "PRODUCT_DEFINITION")
                    .then_some((definition, target(link, 1)?))
            })
            .context("the file has no product with a shape")?;
        let items = store.list(store.params(shape)[1]).iter();
        let mut items = items.filter_map(|item| item.as_reference());
        let origin = items.find(|&item| is(&store, item, "AXIS2_PLACEMENT_3D"));
        Ok(Self {
            store,
            definition,
            shape,
            origin,
        })
    }

    /// Writes the instances as they are spelled, but with new numbers and a new product id.
    fn copy(&self, file: &mut Writer, number: usize) -> Result<()> {
        let (store, base) = (&self.store, file.last_id + 1);
        let mut text = String::new();
        for index in store.indices() {
            for (position, piece) in store.source(index).split('\'').enumerate() {
                if position % 2 == 1 {
                    text.push('\'');
                    if position == 1 && is(store, index, "PRODUCT") {
                        text.push_str(&format!("{number}-"));
                    }
                    text.extend([piece, "'"]);
                    continue;
                }
                let mut names = piece.split('#');
                text.extend(names.next());
                for name in names {
                    let rest = name.trim_start_matches(|c: char| c.is_ascii_digit());
                    let target = store.find(name[..name.len() - rest.len()].parse()?);
                    let id = base + u64::from(target.context("a reference dangles")?.0);
                    text.extend(["#", &id.to_string(), rest]);
                }
            }
            text.push('\n');
        }
        file.last_id += store.len() as u64;
        file.write(&text)
    }
}

/// Whether an instance is a simple one of exactly this entity.
pub fn is(store: &Store, index: Index, name: &str) -> bool {
    matches!(store.parts(store.shape(index)), [(keyword, _)] if store.keyword(*keyword) == name)
}
