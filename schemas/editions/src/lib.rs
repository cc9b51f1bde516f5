//! The compiled rules of STEP editions, one Cargo feature for each.
//!
//! ```no_run
//! use stepwright_model::{Model, Store};
//!
//! let store = Store::open("part.stp")?;
//! let declared = (store.header().schemas.iter())
//!     .find_map(|name| stepwright_catalog::declared(name))
//!     .ok_or("the file names no known schema")?;
//! let compiled = (declared.edition.nearest())
//!     .find_map(|edition| stepwright_editions::compiled(edition.name))
//!     .ok_or("no edition of its protocol is compiled in")?;
//!
//! let model = Model::bind(&store, compiled.dictionary);
//! let structure = model.check_structure();
//! let outcome = stepwright_rules::check(&model, compiled.program, &structure, &Default::default());
//! println!("{} rules of {} are broken", outcome.findings.len(), compiled.edition.name);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use stepwright_catalog::Edition;
use stepwright_model::Dictionary;
use stepwright_rules::Program;

/// An edition that is compiled in.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Compiled {
    /// Which one.
    pub edition: &'static Edition,
    /// Its declarations.
    pub dictionary: &'static Dictionary,
    /// Its rules.
    pub program: &'static Program,
    /// Its EXPRESS text.
    pub express: &'static str,
}

/// The edition of this name, if its feature is on and its schema was at hand for the build.
pub fn compiled(name: &str) -> Option<Compiled> {
    let edition = stepwright_catalog::edition(name)?;
    let (program, express) = built(edition.name)?;
    Some(Compiled {
        edition,
        dictionary: program.dictionary(),
        program,
        express,
    })
}

macro_rules! editions {
    ($($name:literal => $library:ident,)*) => {
        fn built(name: &str) -> Option<(&'static Program, &'static str)> {
            match name {
                $(
                    #[cfg(feature = $name)]
                    $name => $library::program().zip($library::EXPRESS),
                )*
                _ => None,
            }
        }
    };
}

editions! {
    // begin editions, written by `cargo xtask editions`
    "ap203e1" => stepwright_ap203e1,
    "ap203e2" => stepwright_ap203e2,
    "ap203e2-2011" => stepwright_ap203e2_2011,
    "ap214e3" => stepwright_ap214e3,
    "ap224e3" => stepwright_ap224e3,
    "ap242e1" => stepwright_ap242e1,
    "ap242e2" => stepwright_ap242e2,
    "ap242e3" => stepwright_ap242e3,
    "ap242e4" => stepwright_ap242e4,
    "ap242e4-patched" => stepwright_ap242e4_patched,
    // end editions
}
