//! The measures of a file that holds the shape of another file's part.

use std::sync::Arc;

use stepwright_model::Severity;

use super::measurer::{Measurer, sum};
use super::totals::Totals;
use crate::assembly::ExternalFile;
use crate::external::Failure;
use crate::reason;

/// The totals of each root product, by name.
pub(crate) struct Referenced(Vec<(String, Arc<Totals>)>);

impl Referenced {
    /// The root product of this name, or else all of them.
    pub fn totals_of(&self, name: &str) -> Arc<Totals> {
        let roots = self.0.iter().filter(|(_, totals)| !totals.is_empty());
        let named: Vec<_> = roots.clone().filter(|(root, _)| root == name).collect();
        match named[..] {
            [(_, totals)] => totals.clone(),
            _ => sum(roots.map(|(_, totals)| totals.clone())),
        }
    }
}

impl Measurer<'_, '_> {
    /// Measures a referenced file. `visit` sees it while it is in memory, which is once in a run.
    pub(super) fn follow(
        &mut self,
        external: &ExternalFile<'_>,
        visit: &mut dyn FnMut(&mut Measurer<'_, '_>),
    ) -> Result<Arc<Referenced>, Failure> {
        self.files.follow(self.cx, external, |cx, files| {
            let mut measurer = Measurer::with_files(cx, std::mem::take(files));
            measurer.wants_inertia = self.wants_inertia;
            visit(&mut measurer);
            let assembly = cx.assembly();
            measurer.prepare(assembly.roots().iter().copied());
            let roots = assembly.roots().iter();
            let mut roots: Vec<_> = roots
                .map(|&root| (assembly[root].name.clone(), measurer.part(root)))
                .collect();
            *files = measurer.files;

            let mut read = cx.model().store().findings().iter();
            if read.any(|finding| finding.severity == Severity::Error) {
                // Whatever was lost would be missing from the sums without a trace.
                let damaged = Totals::unknown(&reason!("'{}' has syntax errors", external.name));
                roots = vec![(String::new(), Arc::new(damaged))];
            }
            Arc::new(Referenced(roots))
        })
    }
}
