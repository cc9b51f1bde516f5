//! Collects the instances that break a global rule, at the places that the optimiser has marked.

use super::{Cx, Value};
use crate::program::RoutineId;

impl Cx<'_> {
    /// Runs a broken clause again, and gives the sorted `#` numbers of its offenders.
    pub(crate) fn offenders(&self, clause: RoutineId) -> Vec<u64> {
        self.begin();
        self.offenders.replace(Some(Vec::new()));
        self.call(clause, &mut []);
        let mut offenders = self.offenders.take().unwrap_or_default();
        offenders.sort_unstable();
        offenders.dedup();
        offenders
    }

    /// Whether a broken global rule is being run again for its offenders.
    #[inline]
    pub fn seeks_offenders(&self) -> bool {
        self.offenders.borrow().is_some()
    }

    /// Notes the instances among these values and their elements. It gives `false`, so that the
    /// rule passes over them and goes on to the next.
    pub fn note_offenders(&self, values: &[Value]) -> bool {
        for &value in values {
            self.observe_identity(value);
            if value.is_aggregate() && self.may_descend() {
                self.note_offenders(&self.each(value).collect::<Vec<_>>());
            } else if let (Some(index), None) = (value.as_instance(), self.fault())
                && let Some(offenders) = &mut *self.offenders.borrow_mut()
            {
                offenders.push(self.store.id(index));
            }
        }
        false
    }
}
