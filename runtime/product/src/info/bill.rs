//! Joins the parts of several files into one bill of materials, and weighs them.

use rustc_hash::FxHashMap;
use stepwright_slices::Order;

use super::{ComponentInfo, Info, PartInfo};
use crate::measure::Survey;

/// What one file holds, with no masses yet.
#[derive(Default)]
pub(super) struct Draft {
    pub info: Info,
    /// For each part.
    pub bodies: Vec<Body>,
}

/// A part's own geometry.
#[derive(Clone, Copy)]
pub(super) struct Body {
    /// The volume of its solids, if that is known.
    pub volume: Option<f64>,
    /// The `#` number of the document that names the file with its shape.
    pub document: Option<u64>,
}

#[derive(Default)]
struct Bill {
    parts: Vec<PartInfo>,
    bodies: Vec<Body>,
    /// The roots of each file that has been joined, by its name without a folder.
    roots: FxHashMap<String, Vec<usize>>,
}

pub(super) fn of(mut survey: Survey<Draft>) -> Info {
    let (mut bill, own) = (Bill::default(), survey.kept.info.parts.len());
    bill.join(&mut survey, None);
    let mut info = survey.kept.info;
    // Those in a cycle are left out, and have no volume either.
    let order = bill.assemblies_first();
    if bill.parts.len() > own {
        bill.count(&info.roots, &order);
    }
    for &position in order.iter().rev() {
        bill.parts[position].mass = bill.mass_of(position);
    }
    let roots = info.roots.iter().map(|&root| weight(&bill.parts[root]));
    info.mass = roots.sum::<Option<f64>>().filter(|&mass| mass > 0.0);
    info.parts = bill.without_unused(own);
    info.unmeasured.order();
    info.unmeasured.dedup();
    info
}

impl Bill {
    /// Takes the parts of a file and of those that it refers to. Returns its roots.
    fn join(&mut self, survey: &mut Survey<Draft>, file: Option<&str>) -> Vec<usize> {
        let (first, draft) = (self.parts.len(), &mut survey.kept);
        let mut referrers = FxHashMap::<_, Vec<_>>::default();
        for (mut part, &body) in draft.info.parts.drain(..).zip(&draft.bodies) {
            part.components.iter_mut().for_each(|it| it.part += first);
            part.defined_in = file.map(str::to_owned);
            referrers
                .entry(body.document)
                .or_default()
                .push(self.parts.len());
            self.parts.push(part);
            self.bodies.push(body);
        }
        for reference in &mut survey.references {
            let Ok(other) = &mut reference.survey else {
                continue;
            };
            let name = reference
                .file
                .rsplit(['/', '\\'])
                .next()
                .unwrap_or_default()
                .to_lowercase();
            // Only the first reference to a file comes with its parts.
            if !other.kept.bodies.is_empty() {
                let roots = self.join(other, Some(&reference.file));
                self.roots.insert(name.clone(), roots);
            }
            let roots = self.roots.get(&name).cloned().unwrap_or_default();
            for position in referrers
                .remove(&Some(reference.instance))
                .unwrap_or_default()
            {
                self.adopt(position, &roots);
            }
        }
        survey
            .kept
            .info
            .roots
            .iter()
            .map(|root| root + first)
            .collect()
    }

    /// Gives a part what the file with its shape says of it.
    fn adopt(&mut self, position: usize, roots: &[usize]) {
        let is_namesake = |root: &&usize| self.parts[**root].name == self.parts[position].name;
        let named: Vec<_> = roots.iter().filter(is_namesake).collect();
        let root = match (&named[..], roots) {
            (&[&root], _) | (_, &[root]) => root,
            (_, []) => return,
            _ => {
                self.bodies[position].volume = Some(0.0);
                let components = Vec::from_iter(roots.iter().map(|&part| ComponentInfo {
                    instance: self.parts[part].instance,
                    name: self.parts[part].name.clone(),
                    part,
                    colour: None,
                }));
                return self.parts[position].components.extend(components);
            }
        };
        self.bodies[position].volume = self.bodies[root].volume;
        let (other, part) = (self.parts[root].clone(), &mut self.parts[position]);
        part.material = part.material.take().or(other.material);
        if part.density.is_none() && part.density_remark.is_none() {
            (part.density, part.density_remark) = (other.density, other.density_remark);
        }
        part.unit = other.unit;
        part.components.extend(other.components);
        part.colours.extend(other.colours);
        part.curve_colours.extend(other.curve_colours);
        part.layers.extend(other.layers);
        part.attributes.extend(other.attributes);
        part.ids.extend(other.ids);
    }

    /// The parts, each after all the assemblies that it is in.
    fn assemblies_first(&self) -> Vec<usize> {
        let mut uses = vec![0_usize; self.parts.len()];
        for component in self.parts.iter().flat_map(|part| &part.components) {
            uses[component.part] += 1;
        }
        let mut order: Vec<_> = (0..uses.len()).filter(|&part| uses[part] == 0).collect();
        let mut next = 0;
        while let Some(&parent) = order.get(next) {
            for component in &self.parts[parent].components {
                uses[component.part] -= 1;
                order.extend((uses[component.part] == 0).then_some(component.part));
            }
            next += 1;
        }
        order
    }

    fn count(&mut self, roots: &[usize], order: &[usize]) {
        let mut quantities = vec![0_u64; self.parts.len()];
        roots.iter().for_each(|&root| quantities[root] = 1);
        for &parent in order {
            self.parts[parent].quantity = quantities[parent];
            for component in &self.parts[parent].components {
                quantities[component.part] =
                    quantities[component.part].saturating_add(quantities[parent]);
            }
        }
    }

    /// An assembly weighs what its components and its own solids do. Its own density, which some
    /// exporters state for every product, says nothing about the components.
    fn mass_of(&self, position: usize) -> Option<f64> {
        let part = &self.parts[position];
        let own = match part.volume.and(self.bodies[position].volume)? {
            0.0 => 0.0,
            volume => volume * 1e-9 * part.density?,
        };
        let components = part
            .components
            .iter()
            .map(|it| weight(&self.parts[it.part]));
        Some(own + components.sum::<Option<f64>>()?)
    }

    /// The parts, but for those of other files that nothing uses. The first `own` are the file's.
    fn without_unused(self, own: usize) -> Vec<PartInfo> {
        let (mut kept, mut positions) = (Vec::new(), Vec::new());
        for (position, part) in self.parts.into_iter().enumerate() {
            let is_kept = position < own || part.quantity > 0;
            positions.push(is_kept.then_some(kept.len()));
            kept.extend(is_kept.then_some(part));
        }
        for part in &mut kept {
            part.components
                .retain_mut(|it| positions[it.part].map(|new| it.part = new).is_some());
        }
        kept
    }
}

/// The mass that a part adds to its assembly: none if it has no solid.
fn weight(part: &PartInfo) -> Option<f64> {
    if part.solids == Some(0) {
        Some(0.0)
    } else {
        part.mass
    }
}
