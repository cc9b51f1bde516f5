//! Colours and layers, after the practice for model styling and organisation.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common as step;
use stepwright_model::{Instance, ParamView};
use stepwright_slices::Order;

use crate::items::{all_references, of_keyword, raw_items};
use crate::pmi::multimap::MultiMap;
use crate::pmi::parameters::{label, references};
use crate::{Context, PartId, first_name, is_named};

/// Red, green and blue from 0 to 1, as the file has them.
pub type Colour = [f64; 3];

/// How many styles, or how many sets and shells, may lie inside each other. It ends cycles too.
const MAX_DEPTH: u32 = 8;

const PREDEFINED: [(&str, Colour); 8] = [
    ("black", [0.0, 0.0, 0.0]),
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("white", [1.0, 1.0, 1.0]),
];

/// The colours that one style gives.
#[derive(Debug, Clone, Copy, Default)]
struct Style {
    surface: Option<Colour>,
    curve: Option<Colour>,
}

impl Style {
    fn or(self, other: Self) -> Self {
        Self {
            surface: self.surface.or(other.surface),
            curve: self.curve.or(other.curve),
        }
    }
}

/// The styles and layers of a file.
pub struct Appearance<'c, 'm> {
    cx: &'c Context<'m>,
    styles: FxHashMap<Instance<'m>, Style>,
    layers: MultiMap<Instance<'m>, &'m str>,
    /// The colours that hold for one use of a part only, by position in the occurrences.
    occurrences: FxHashMap<usize, Colour>,
}

/// What one part looks like.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Look {
    /// Each colour that is given to its solids, shells or faces.
    pub colours: Vec<Colour>,
    /// Each colour that is given to its lines.
    pub curve_colours: Vec<Colour>,
    /// The layers that it, or any of its geometry, is on.
    pub layers: Vec<String>,
    /// The `#` number of each face, curve or mesh that has a colour, its own or an inherited one.
    pub painted: Vec<(u64, Colour)>,
}

impl<'c, 'm> Appearance<'c, 'm> {
    /// Reads every style and layer that is not an annotation's.
    pub fn new(cx: &'c Context<'m>) -> Self {
        let mut appearance = Self {
            cx,
            styles: FxHashMap::default(),
            layers: MultiMap::default(),
            occurrences: FxHashMap::default(),
        };
        appearance.read_styles();
        for layer in cx.model().all::<step::PresentationLayerAssignment>() {
            let name = first_name([Some(label(layer.name())), Some(label(layer.description()))]);
            for item in references(layer.instance(), "assigned_items") {
                let styled = item.cast::<step::StyledItem>();
                let item = styled.and_then(|it| it.item().ok()).unwrap_or(item);
                if !name.is_empty() {
                    appearance.layers.add(item, name);
                }
            }
        }
        appearance
    }

    fn read_styles(&mut self) {
        const IN_CONTEXT: &str = "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM";
        let model = self.cx.model();
        let usages = std::cell::LazyCell::new(|| usages_by_context(self.cx));
        let mut items: Vec<_> = (model.all::<step::StyledItem>())
            .filter(|it| {
                !it.is::<step::AnnotationOccurrence>() && !has_keyword(it.instance(), IN_CONTEXT)
            })
            .collect();
        items.order_by_key(|it| it.is::<step::OverRidingStyledItem>());
        let mut known = FxHashMap::default();
        for styled in items {
            let Ok(item) = styled.item() else { continue };
            for assignment in references(styled.instance(), "styles") {
                let style = *(known.entry(assignment)).or_insert_with(|| style_of(assignment, 0));
                let context = has_keyword(assignment, "PRESENTATION_STYLE_BY_CONTEXT")
                    .then(|| usages.get(all_references(assignment).last()?))
                    .flatten();
                match context {
                    Some(&usage) => self.occurrences.extend(style.surface.map(|it| (usage, it))),
                    None => {
                        let own = self.styles.entry(item).or_default();
                        *own = style.or(*own);
                    }
                }
            }
        }
        for styled in of_keyword(model, IN_CONTEXT) {
            let linked = all_references(styled);
            let usage = linked.iter().rev().find_map(|it| usages.get(it));
            let colour = (linked
                .iter()
                .filter(|it| has_keyword(**it, "PRESENTATION_STYLE_ASSIGNMENT")))
            .find_map(|&it| style_of(it, 0).surface);
            self.occurrences.extend(usage.copied().zip(colour));
        }
    }

    /// The colour of one use of a part, by its position in the assembly's occurrences.
    pub fn of_occurrence(&self, occurrence: usize) -> Option<Colour> {
        self.occurrences.get(&occurrence).copied()
    }

    /// The look of a part's own geometry.
    pub fn of_part(&self, part: PartId) -> Look {
        let mut walk = Walk {
            appearance: self,
            look: Look::default(),
            entered: FxHashSet::default(),
            colours: FxHashSet::default(),
        };
        let model = self.cx.model();
        let mut of_part = Style::default();
        for &representation in &self.cx.assembly()[part].representations {
            of_part = of_part.or(walk.note(representation.instance()));
            let items = raw_items(representation)
                .iter()
                .filter_map(|it| it.as_reference());
            for item in items.map(|index| model.instance(index)) {
                if item.is::<step::MappedItem>() {
                    let style = walk.note(item);
                    walk.list(style);
                    of_part = of_part.or(style);
                }
            }
        }
        let mut last = None;
        for placed in self.cx.items(part).unwrap_or_default() {
            let inherited = walk.note(placed.representation.instance()).or(of_part);
            // The colour of a set of bodies counts on its own. That of a single body may be replaced.
            if last.replace(placed.representation) == Some(placed.representation) {
                walk.list(inherited);
            }
            walk.descend(placed.item, inherited, 0);
        }
        walk.look.layers.order();
        walk.look.layers.dedup();
        walk.look
    }
}

/// Goes down from a part's items to their faces, which inherit the style of what holds them.
struct Walk<'a, 'c, 'm> {
    appearance: &'a Appearance<'c, 'm>,
    look: Look,
    entered: FxHashSet<Instance<'m>>,
    /// The colours listed so far, each with whether it is that of a curve.
    colours: FxHashSet<([u64; 3], bool)>,
}

impl<'m> Walk<'_, '_, 'm> {
    /// Lists an item's layers, and returns its own style.
    fn note(&mut self, item: Instance<'m>) -> Style {
        for &layer in self.appearance.layers.get(item) {
            if self.look.layers.last().is_none_or(|last| last != layer) {
                self.look.layers.push(layer.to_owned());
            }
        }
        self.appearance
            .styles
            .get(&item)
            .copied()
            .unwrap_or_default()
    }

    fn list(&mut self, style: Style) {
        let mut is_new =
            |colour: &Colour, is_curve| self.colours.insert((colour.map(f64::to_bits), is_curve));
        (self.look.colours).extend(style.surface.filter(|it| is_new(it, false)));
        (self.look.curve_colours).extend(style.curve.filter(|it| is_new(it, true)));
    }

    fn descend(&mut self, item: Instance<'m>, inherited: Style, depth: u32) {
        let style = self.note(item).or(inherited);
        self.list(style);
        if item.is::<step::Curve>() || item.is::<step::Edge>() {
            (self.look.painted).extend(style.curve.map(|it| (item.id(), it)));
        } else if !holds_faces(item) {
            (self.look.painted).extend(style.surface.map(|it| (item.id(), it)));
        } else if depth < MAX_DEPTH && self.entered.insert(item) {
            for member in all_references(item) {
                self.descend(member, style, depth + 1);
            }
        }
    }
}

fn holds_faces(item: Instance<'_>) -> bool {
    item.is::<step::SolidModel>()
        || item.is::<step::ConnectedFaceSet>()
        || item.is::<step::OrientedFace>()
        || item.is::<step::ShellBasedSurfaceModel>()
        || item.is::<step::FaceBasedSurfaceModel>()
        || item.is::<step::GeometricSet>()
        || item.is::<step::TessellatedSolid>()
        || item.is::<step::TessellatedShell>()
        || item.is::<step::TessellatedGeometricSet>()
}

fn has_keyword(instance: Instance<'_>, keyword: &str) -> bool {
    instance.keywords().any(|it| it == keyword)
}

/// The occurrence that each instance stands for, when a style names it as its context.
fn usages_by_context<'m>(cx: &Context<'m>) -> FxHashMap<Instance<'m>, usize> {
    let assembly = cx.assembly();
    let usage_of = |shape: Instance<'m>| {
        let shape = shape.cast::<step::ProductDefinitionShape>()?;
        assembly.usage(shape.definition().ok()?.index())
    };
    let usages = assembly.occurrences().iter().map(|it| it.usage);
    let mut contexts: FxHashMap<_, _> = usages.zip(0..).collect();
    for link in cx.model().all::<step::ShapeDefinitionRepresentation>() {
        let shape = link.used_representation().ok().map(|it| it.instance());
        contexts.extend(shape.zip(link.definition().ok().and_then(usage_of)));
    }
    for link in cx
        .model()
        .all::<step::ContextDependentShapeRepresentation>()
    {
        let relation = link.representation_relation().ok().map(|it| it.instance());
        let shape = link.represented_product_relation().ok();
        contexts.extend(relation.zip(shape.and_then(|it| usage_of(it.instance()))));
    }
    contexts
}

/// The common schema has no styles, and exporters nest them in several ways, so they are
/// followed by their keywords.
fn style_of(style: Instance<'_>, depth: u32) -> Style {
    let inner = all_references(style);
    let colour = || inner.iter().find_map(|&it| colour_of(it));
    let keyword = style.keywords().last().unwrap_or_default();
    match keyword {
        "CURVE_STYLE" => Style {
            surface: None,
            curve: colour(),
        },
        "FILL_AREA_STYLE_COLOUR"
        | "SURFACE_STYLE_RENDERING"
        | "SURFACE_STYLE_RENDERING_WITH_PROPERTIES" => Style {
            surface: colour(),
            curve: None,
        },
        "PRESENTATION_STYLE_ASSIGNMENT"
        | "PRESENTATION_STYLE_BY_CONTEXT"
        | "SURFACE_STYLE_USAGE"
        | "SURFACE_SIDE_STYLE"
        | "SURFACE_STYLE_FILL_AREA"
        | "FILL_AREA_STYLE"
            if depth < MAX_DEPTH =>
        {
            // A style that only says how to render, or only covers the back, yields to the others.
            let yields = |it: &Instance<'_>| {
                it.keywords().any(|keyword| keyword.contains("RENDERING")) || is_back(*it)
            };
            let (last, first): (Vec<_>, Vec<_>) = inner.iter().copied().partition(yields);
            let styles = first
                .into_iter()
                .chain(last)
                .map(|it| style_of(it, depth + 1));
            styles.fold(Style::default(), Style::or)
        }
        _ => Style::default(),
    }
}

fn is_back(usage: Instance<'_>) -> bool {
    let store = usage.model().store();
    let side = store
        .params(usage.index())
        .first()
        .map(|&it| store.view(it));
    matches!(side, Some(ParamView::Enumeration(side)) if store.keyword(side) == "NEGATIVE")
}

fn colour_of(colour: Instance<'_>) -> Option<Colour> {
    let store = colour.model().store();
    let params = store.params(colour.index());
    if has_keyword(colour, "COLOUR_RGB") {
        let mut numbers = params.iter().filter_map(|&it| match store.view(it) {
            ParamView::Real(number) if number.is_finite() => Some(number + 0.0),
            ParamView::Integer(number) => Some(number as f64),
            _ => None,
        });
        Some([numbers.next()?, numbers.next()?, numbers.next()?])
    } else if colour
        .keywords()
        .any(|it| it.ends_with("PRE_DEFINED_COLOUR"))
    {
        let name = params
            .iter()
            .find(|&&it| matches!(store.view(it), ParamView::String))?;
        let known = PREDEFINED
            .iter()
            .find(|(known, _)| is_named(store.text(*name), known));
        known.map(|&(_, colour)| colour)
    } else {
        None
    }
}
