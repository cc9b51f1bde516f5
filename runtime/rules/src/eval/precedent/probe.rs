//! The questions by which one instance is found to be like another.

use stepwright_model::{Index, Param, ParamView};

use crate::eval::Cx;
use crate::eval::reach::Through;
use crate::eval::usage::{FEW_USERS, Role, plays};

/// A question to an instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::eval) enum Probe {
    Shape,
    /// What this parameter holds.
    Slot(u32),
    /// What the list in this parameter holds at this position.
    Element(u32, u32),
    /// Who uses it in this role.
    Users(Option<Role>),
    /// Which representations it is in.
    Representations(Through),
}

/// An answer in one word. A number, an enumeration item or `$` is its own parameter; the rest
/// take the bits of parameters that are never an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Answer(u64);

impl Answer {
    /// Something that no other instance can be relied on to share.
    pub(super) const UNIQUE: Self = Self(Param::DERIVED.to_bits());
    /// An empty string, or no users.
    const EMPTY: Self = Self(Self::UNIQUE.0 + 1);

    /// The length of a list, or the number of a set of representations.
    #[inline]
    fn number(number: u32) -> Self {
        Self(Self::EMPTY.0 + 1 + u64::from(number))
    }
}

/// An answer, and the instance that it leads to, if it is one.
pub(super) type Reply = (Answer, Option<Index>);

impl Cx<'_> {
    /// Answers a probe, with no effect on evaluation.
    #[inline(always)]
    pub(super) fn reply(&self, index: Index, probe: Probe) -> Reply {
        let param = match probe {
            Probe::Shape => Param::reference(index),
            Probe::Slot(_) if self.is_faulty(index) => return (Answer::UNIQUE, None),
            Probe::Slot(slot) => self.store.param(index, slot),
            // The probe of the slot, which comes first, has found the list long enough.
            Probe::Element(slot, position) => {
                self.store.list(self.store.param(index, slot))[position as usize]
            }
            Probe::Users(role) => match self.only_user(index, role) {
                Ok(user) => Param::reference(user),
                Err(answer) => return (answer, None),
            },
            Probe::Representations(through) => {
                let set = self.shared.reach.set_of(self.model, index, through);
                return (set.map_or(Answer::UNIQUE, Answer::number), None);
            }
        };
        let Some(target) = param.as_reference() else {
            return (self.summary(param, probe), None);
        };
        let shape = Param::reference(Index(self.store.shape(target).0));
        (Answer(shape.to_bits()), Some(target))
    }

    #[inline(never)]
    fn only_user(&self, index: Index, role: Option<Role>) -> Result<Index, Answer> {
        let (uses, mut only) = (self.store.users(index), None);
        if uses.len() > FEW_USERS {
            return Err(Answer::UNIQUE);
        }
        for &usage in uses {
            let layout = self.model.layout(usage.user);
            if !layout.is_sound()
                || (plays(layout, usage, role) && only.replace(usage.user).is_some())
            {
                return Err(Answer::UNIQUE);
            }
        }
        only.ok_or(Answer::EMPTY)
    }

    #[inline(always)]
    fn summary(&self, param: Param, probe: Probe) -> Answer {
        match self.store.list(param).len() {
            length @ 1.. if matches!(probe, Probe::Slot(_)) => Answer::number(length as u32),
            _ => self.other_summary(param, probe),
        }
    }

    #[inline(never)]
    fn other_summary(&self, param: Param, probe: Probe) -> Answer {
        use ParamView::{Enumeration, Integer, List, Real, String, Unset};
        match self.store.view(param) {
            List if matches!(probe, Probe::Slot(_)) => {
                Answer::number(self.store.list(param).len() as u32)
            }
            String if self.store.text(param).is_empty() => Answer::EMPTY,
            Unset | Integer(_) | Real(_) | Enumeration(_) => Answer(param.to_bits()),
            _ => Answer::UNIQUE,
        }
    }
}
