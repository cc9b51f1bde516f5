//! Compares where the components of an assembly stand.

use glam::{DAffine3, DVec3};
use stepwright_product::snapshot::{Geometry, PlacedPart};
use stepwright_slices::Order;

use super::DifferenceKind::{Assembly, Name, Shape};
use super::matching::{Unpaired, is_close};
use super::pairing::{Entry, Pairing, is_placeholder};
use super::{Change, CompareOptions, Location, PairReport, figure, name_of, point};

/// How many components are opened to see whether a part was only regrouped.
const MOST_OPENED: usize = 100_000;

/// A component whose placement is known.
#[derive(Clone, Copy)]
struct Standing<'a> {
    usage: &'a PlacedPart,
    entry: &'a Entry<'a>,
    placement: DAffine3,
}

impl Standing<'_> {
    fn centre(&self) -> DVec3 {
        self.placement.transform_point3(self.entry.centre())
    }

    /// About how far any point of the part is from where the other placement puts it.
    fn distance_from(&self, other: &Self) -> f64 {
        let (centre, reach) = (self.entry.centre(), 0.5 * self.entry.size().max(1.0));
        let shift =
            self.placement.transform_point3(centre) - other.placement.transform_point3(centre);
        let turn = self.placement.matrix3 - other.placement.matrix3;
        let turned = DVec3::AXES.map(|axis| (turn * axis).length() * reach);
        turned.into_iter().fold(shift.length(), f64::max)
    }

    fn words(&self) -> String {
        let part = name_of(self.entry.part);
        match self.usage.name.as_str() {
            name if name.is_empty() || name == part => format!("component '{part}'"),
            name => format!("component '{part}' ({name})"),
        }
    }
}

/// What is left of two lists of components without those that have not moved.
fn without_unmoved<'l, 'a>(
    lists: &'l [Vec<Standing<'a>>; 2],
    tolerance: f64,
) -> Unpaired<&'l Standing<'a>> {
    let mut components = Unpaired::new(&lists[0], &lists[1]);
    components.within(
        |it| Some(it.entry.class),
        |group| {
            let centre = group.old[0].entry.centre();
            let position = |it: &Standing<'_>| it.placement.transform_point3(centre);
            group.alike(
                position,
                |_| 4.0 * tolerance,
                |a, b| a.distance_from(b) <= tolerance,
            )
        },
    );
    components
}

impl<'a> PairReport<'a> {
    pub(super) fn compare_components(&mut self, pairing: &Pairing<'a>, pair: [usize; 2]) {
        let mut lists = [Vec::new(), Vec::new()];
        let mut unplaced = Vec::new();
        for (list, parent) in lists.iter_mut().zip(pair.map(|at| &pairing.entries[at])) {
            for (usage, &child) in parent.part.components.iter().zip(&parent.children) {
                let entry = &pairing.entries[child];
                match &usage.placement {
                    &Ok(placement) => list.push(Standing {
                        usage,
                        entry,
                        placement,
                    }),
                    Err(why) => {
                        unplaced.push(entry.class);
                        // Where nothing is, nothing can have moved.
                        if !(entry.part.geometry.elements.is_empty() && entry.children.is_empty()) {
                            self.leave(Assembly, format!("the place of a component: {why}"));
                        }
                    }
                }
            }
        }
        unplaced.order();
        let mut rest = without_unmoved(&lists, self.options.tolerance());
        let centre = |it: &Standing<'_>| it.centre();
        let mut moved = rest.within(|it| Some((it.entry.class, &it.usage.name)), Unpaired::only);
        moved.extend(rest.within(
            |it| Some(it.entry.class),
            |group| group.nearest(centre, |_, _| true),
        ));
        for (old, new) in moved {
            self.add_move(old, new);
        }
        let is_top = pair == pairing.tops;
        for (side, change, list) in [(0, Change::Removed, rest.old), (1, Change::Added, rest.new)] {
            for it in list
                .into_iter()
                .filter(|it| unplaced.binary_search(&it.entry.class).is_err())
            {
                let mut sides = [None, None];
                sides[side] = Some(self.location(side, it));
                if !is_top {
                    let message = format!(
                        "{} at {} was {}",
                        it.words(),
                        point(it.centre()),
                        change.as_str()
                    );
                    self.add(Assembly, "component", change, message, sides);
                } else if it.entry.partner.is_some() {
                    let now = if side == 0 { "no longer" } else { "now" };
                    sides[side] = Some(Location::of(it.entry.part));
                    let message = format!("it is {now} a product on its own");
                    self.add(Assembly, "part", Change::Moved, message, sides)
                        .part = name_of(it.entry.part);
                }
            }
        }
    }

    fn location(&self, side: usize, component: &Standing<'_>) -> Location {
        Location {
            instance: Some(component.usage.instance),
            centre: Some(component.centre().into()),
            ..Location::of(self.parts[side])
        }
    }

    fn add_move(&mut self, old: &Standing<'_>, new: &Standing<'_>) {
        let motion = new.placement * old.placement.inverse();
        let determinant = motion.matrix3.determinant();
        let scale = determinant.abs().cbrt();
        let shift = motion.transform_point3(old.centre()) - old.centre();
        let mut ways = Vec::new();
        if determinant < 0.0 {
            ways.push("was mirrored".to_owned());
        } else {
            let turn = glam::DQuat::from_mat3(&(motion.matrix3 * scale.recip()));
            let angle = 2.0 * turn.xyz().length().atan2(turn.w.abs());
            ways.extend(
                (angle > 1e-7).then(|| format!("turned by {}°", figure(angle.to_degrees()))),
            );
        }
        ways.extend(
            (!is_close(scale, 1.0, 1e-7)).then(|| format!("was scaled by {}", figure(scale))),
        );
        if shift.length() > self.options.tolerance() || ways.is_empty() {
            ways.push(format!(
                "moved by {} mm, {}",
                figure(shift.length()),
                point(shift)
            ));
        }
        let message = format!("{} {}", new.words(), ways.join(" and "));
        let sides = [Some(self.location(0, old)), Some(self.location(1, new))];
        self.add(Assembly, "component", Change::Moved, message, sides)
            .distance = Some(old.distance_from(new));
    }

    /// Compares two parts with the components that only one file has opened, if that explains
    /// them. Translators make an assembly of a part with several bodies, and the other way round.
    pub(super) fn compare_regrouped(&mut self, pairing: &Pairing<'a>, pair: [usize; 2]) -> bool {
        let entries = &pairing.entries;
        let [old, new] = pair.map(|at| &entries[at]);
        let mut children = old.children.iter().chain(&new.children);
        let is_wrapped =
            old.part.geometry.elements.is_empty() != new.part.geometry.elements.is_empty();
        if children.all(|&it| entries[it].partner.is_some())
            || !(is_wrapped || is_close(old.area.size, new.area.size, 1e-2))
        {
            return false;
        }
        let mut opened = Vec::new();
        let (Some(old), Some(new)) = (
            open(entries, old, &mut opened),
            open(entries, new, &mut opened),
        ) else {
            return false;
        };
        // A part that says something of its own is more than a wrapper.
        let is_bare = |&at: &usize| {
            let part = entries[at].part;
            part.statements.is_empty() && (entries[at].size() > 0.0 || is_placeholder(&part.name))
        };
        let lists = [old.1, new.1];
        if !(opened.iter().all(is_bare)
            && without_unmoved(&lists, self.options.tolerance()).is_empty())
        {
            return false;
        }
        let options = CompareOptions {
            kinds: vec![Shape],
            ..self.options.clone()
        };
        let mut trial = PairReport::blank(self.parts, &options);
        trial.compare_shapes([&old.0, &new.0]);
        let is_same =
            trial.differences.is_empty() && [&old.0, &new.0].iter().all(|it| it.unread.is_none());
        let own_names = self.parts.map(|part| &part.name);
        let names = opened.iter().map(|&at| &entries[at].part.name);
        let mut names: Vec<_> = names
            .filter(|it| !is_placeholder(it) && !own_names.contains(it))
            .collect();
        // Nameless wrappers round all of a part's geometry do not hide how that has changed.
        if !(is_same || is_wrapped && names.is_empty()) {
            return false;
        }
        self.differences.extend(trial.differences);
        self.uncompared.extend(
            trial
                .uncompared
                .into_iter()
                .filter(|_| self.options.wants(Shape)),
        );
        names.order();
        names.dedup();
        if let Some(first) = names.first() {
            let others = if names.len() > 1 {
                format!(" and {} more", names.len() - 1)
            } else {
                String::new()
            };
            let is_level = |&at: &usize| {
                let entry = &entries[at];
                let is_only_component = entry.parent.is_some_and(|it| entries[it].is_alias());
                entry.is_alias() || is_only_component || is_placeholder(&entry.part.name)
            };
            let (kind, what) = match opened.iter().all(is_level) {
                true => (Name, "an assembly of one component gives it a second name"),
                false => (Assembly, "the same geometry is divided into other parts"),
            };
            let message = format!("{what}: only one file has '{first}'{others}");
            let difference =
                self.add_values(kind, "structure", Change::Changed, message, [None, None]);
            if pair == pairing.tops {
                difference.part = (*first).clone();
            }
        }
        self.regrouped = opened;
        true
    }
}

/// A part's geometry and components, with the contents of each unpaired component in its place.
fn open<'e>(
    entries: &'e [Entry<'e>],
    part: &'e Entry<'e>,
    opened: &mut Vec<usize>,
) -> Option<(Geometry, Vec<Standing<'e>>)> {
    let (mut geometry, mut components) = (Geometry::default(), Vec::new());
    let mut pending = vec![(part, DAffine3::IDENTITY)];
    while let Some((parent, above)) = pending.pop() {
        geometry.add(&parent.part.geometry, &above);
        for (usage, &child) in parent.part.components.iter().zip(&parent.children) {
            let (entry, placement) = (&entries[child], above * *usage.placement.as_ref().ok()?);
            if opened.len() + components.len() > MOST_OPENED {
                return None;
            } else if entry.partner.is_some() {
                components.push(Standing {
                    usage,
                    entry,
                    placement,
                });
            } else {
                opened.push(child);
                pending.push((entry, placement));
            }
        }
    }
    Some((geometry, components))
}
