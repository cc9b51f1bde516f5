//! The places where a file names a constant of its schema, as edition 3 of Part 21 allows.

use super::{Index, Param, ParamView, Store};

/// `#ORIGIN` or `@PI`, and not `#12` or `@3`.
fn is_constant(name: &str) -> bool {
    matches!(
        name.as_bytes(),
        [b'#' | b'@', b'A'..=b'Z' | b'_' | b'!', ..]
    )
}

impl Store {
    /// Each use of a constant, with the instance that it is in, in file order.
    #[doc(hidden)]
    pub fn constants(&self) -> Vec<(Index, &str)> {
        let mut found = Vec::new();
        if self.has_externals {
            for index in self.indices() {
                self.each_constant(self.params(index), &mut |name| found.push((index, name)));
            }
        }
        found
    }

    fn each_constant<'s>(&'s self, params: &[Param], visit: &mut dyn FnMut(&'s str)) {
        for &param in params {
            match self.view(param) {
                ParamView::External if is_constant(self.text(param)) => visit(self.text(param)),
                ParamView::List => self.each_constant(self.list(param), visit),
                ParamView::Typed(_, inner) => self.each_constant(&[inner], visit),
                _ => {}
            }
        }
    }
}
