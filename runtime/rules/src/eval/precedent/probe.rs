//! The questions by which one instance is found to be like another.

use stepwright_model::{Index, Param, ParamView, ShapeId};

use crate::eval::Cx;
use crate::eval::reach::Through;
use crate::eval::usage::{FEW_USERS, Role, plays};

/// A question to an instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::eval) enum Probe {
    Shape,
    /// What this parameter holds.
    Slot(u32),
    /// Who uses it in this role.
    Users(Option<Role>),
    /// Which representations it is in.
    Representations(Through),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Answer {
    /// One instance, which later probes may go to.
    Instance(ShapeId),
    /// A number, an enumeration item or `$`.
    Simple(Param),
    /// The length of a list, or the number of a set of representations.
    Number(u32),
    /// An empty string, or no users.
    Empty,
    /// Something that no other instance can be relied on to share.
    Unique,
}

impl Cx<'_> {
    /// Answers a probe with no effect on evaluation, and adds the instance that it leads to.
    #[inline]
    pub(super) fn answer(&self, index: Index, probe: Probe, reached: &mut Vec<Index>) -> Answer {
        let target = match probe {
            Probe::Shape => index,
            Probe::Slot(_) if self.is_faulty(index) => return Answer::Unique,
            Probe::Slot(slot) => {
                let param = self.store.param(index, slot);
                let Some(target) = param.as_reference() else {
                    return self.summary(param);
                };
                target
            }
            Probe::Users(role) => {
                let uses = self.store.users(index);
                let mut only = None;
                if uses.len() > FEW_USERS {
                    return Answer::Unique;
                }
                for &usage in uses {
                    let layout = self.model.layout(usage.user);
                    let plays = plays(layout, usage, role);
                    if !layout.is_sound() || (plays && only.replace(usage.user).is_some()) {
                        return Answer::Unique;
                    }
                }
                let Some(user) = only else {
                    return Answer::Empty;
                };
                user
            }
            Probe::Representations(through) => {
                let set = self.shared.reach.set_of(self.model, index, through);
                return set.map_or(Answer::Unique, Answer::Number);
            }
        };
        reached.push(target);
        Answer::Instance(self.store.shape(target))
    }

    fn summary(&self, param: Param) -> Answer {
        match self.store.view(param) {
            ParamView::List => Answer::Number(self.store.list(param).len() as u32),
            ParamView::String if self.store.text(param).is_empty() => Answer::Empty,
            ParamView::Unset
            | ParamView::Integer(_)
            | ParamView::Real(_)
            | ParamView::Enumeration(_) => Answer::Simple(param),
            _ => Answer::Unique,
        }
    }
}
