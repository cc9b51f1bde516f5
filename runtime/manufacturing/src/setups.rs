//! The fewest tool directions that reach every feature: a minimum set cover.

use stepwright_geometry::DVec3;
use stepwright_slices::Order;

use crate::feature::{Setup, tidy_direction};
use crate::recognise::groups::{cluster, distinct};
use crate::recognise::part::form::{ALIGNED, SKEW, same_way};

/// The search looks at this many needs at most, and then keeps the best cover that it has.
const EFFORT: usize = 2_000_000;

/// The directions from which one feature can be cut, the best first.
pub(crate) struct Need {
    pub approaches: Vec<DVec3>,
    /// Whether it joins a setup only if there is one anyway.
    pub optional: bool,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Choice {
    pub setup: usize,
    /// A position in [`Need::approaches`].
    pub approach: usize,
}

pub(crate) struct Plan {
    directions: Vec<DVec3>,
    /// One for each need.
    pub choices: Vec<Option<Choice>>,
}

impl Plan {
    pub fn setups(&self, solid: u64) -> Vec<Setup> {
        let empty = |&direction| Setup {
            solid,
            direction: tidy_direction(direction),
            features: Vec::new(),
        };
        let mut setups: Vec<_> = self.directions.iter().map(empty).collect();
        for (feature, choice) in self.choices.iter().enumerate() {
            if let Some(choice) = choice {
                setups[choice.setup].features.push(feature);
            }
        }
        setups
    }
}

pub(crate) fn plan(needs: &[Need]) -> Plan {
    let all: Vec<DVec3> = needs
        .iter()
        .flat_map(|need| &need.approaches)
        .copied()
        .collect();
    let keyed = all.iter().map(|direction| direction.dot(SKEW)).enumerate();
    let classes = cluster(keyed, 2.0 * ALIGNED, |a, b| same_way(all[a], all[b]));
    let mut class_of = vec![0; all.len()];
    for (class, members) in classes.iter().enumerate() {
        members.iter().for_each(|&member| class_of[member] = class);
    }
    let mut rest = class_of.as_slice();
    let options: Vec<&[usize]> = needs
        .iter()
        .filter_map(|need| rest.split_off(..need.approaches.len()))
        .collect();

    let required = needs
        .iter()
        .zip(&options)
        .filter(|(need, options)| !need.optional && !options.is_empty());
    let mut required = distinct(required.map(|(_, options)| options.to_vec()));
    // Directions that many features share are tried first, so the first cover is a good one.
    for options in &mut required {
        options.order_by_key(|&class| std::cmp::Reverse(classes[class].len()));
    }
    required.order_by_key(Vec::len);
    let chosen = cover(&required, classes.len());

    let mut setup_of = vec![None; classes.len()];
    let mut directions = Vec::new();
    let choices = needs.iter().zip(&options).map(|(need, options)| {
        let approach = options.iter().position(|&class| chosen[class])?;
        let setup = *setup_of[options[approach]].get_or_insert_with(|| {
            directions.push(need.approaches[approach]);
            directions.len() - 1
        });
        Some(Choice { setup, approach })
    });
    let choices = choices.collect();
    Plan {
        directions,
        choices,
    }
}

/// The fewest classes among which every need has one. The needs come shortest first.
fn cover(needs: &[Vec<usize>], classes: usize) -> Vec<bool> {
    let mut chosen = vec![false; classes];
    let mut best: Option<(usize, Vec<bool>)> = None;
    // Each need that a class was chosen for, and which of its options that was.
    let mut path: Vec<(usize, usize)> = Vec::new();
    let (mut next, mut effort) = (0, 0);
    loop {
        let open =
            (next..needs.len()).find(|&need| !needs[need].iter().any(|&class| chosen[class]));
        effort += open.unwrap_or(needs.len()) - next + 1;
        let mut branch = match open {
            None if best.as_ref().is_none_or(|(size, _)| path.len() < *size) => {
                best = Some((path.len(), chosen.clone()));
                None
            }
            Some(need) if best.as_ref().is_none_or(|(size, _)| path.len() + 1 < *size) => {
                Some((need, 0))
            }
            _ => None,
        };
        while branch.is_none() {
            match path.pop() {
                Some((need, option)) if effort < EFFORT => {
                    chosen[needs[need][option]] = false;
                    branch = (option + 1 < needs[need].len()).then_some((need, option + 1));
                }
                _ => return best.map(|(_, chosen)| chosen).unwrap_or_default(),
            }
        }
        if let Some((need, option)) = branch {
            chosen[needs[need][option]] = true;
            path.push((need, option));
            next = need + 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(chosen: &[bool]) -> usize {
        chosen.iter().filter(|&&chosen| chosen).count()
    }

    #[test]
    fn the_cover_is_as_small_as_any() {
        let mut state = 7_u64;
        let mut random = |below: usize| {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (state >> 33) as usize % below
        };
        for _ in 0..300 {
            let mut needs: Vec<Vec<usize>> = (0..random(12))
                .map(|_| distinct((0..=random(3)).map(|_| random(8))))
                .collect();
            needs.order_by_key(Vec::len);
            let covers = |set: &u32| {
                needs
                    .iter()
                    .all(|need| need.iter().any(|class| set >> class & 1 == 1))
            };
            let least = (0..256).filter(covers).map(u32::count_ones).min();

            let chosen = cover(&needs, 8);
            assert!(
                needs
                    .iter()
                    .all(|need| need.iter().any(|&class| chosen[class]))
            );
            assert_eq!(Some(count(&chosen) as u32), least, "{needs:?}");
        }
    }

    #[test]
    fn an_optional_need_opens_no_setup() {
        let need = |direction, optional| Need {
            approaches: vec![direction],
            optional,
        };
        let plan = plan(&[
            need(DVec3::Z, false),
            need(DVec3::Z, true),
            need(DVec3::X, true),
        ]);
        assert_eq!(plan.setups(1).len(), 1);
        assert_eq!(plan.setups(1)[0].features, [0, 1]);
    }
}
