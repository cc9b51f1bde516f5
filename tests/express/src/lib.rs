//! Small schemas that cover ISO 10303-11, compiled, for the tests beside this crate.

pub mod random;
pub mod table;

macro_rules! compiled {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}

compiled! {
    /// Every case of the tables, as a derived attribute.
    lab,
    /// Every kind of rule.
    constraints,
    /// Every form of global rule that has offenders to name.
    offenders,
    /// Several schemas that interface each other.
    workshop,
}

/// The text of [`lab`].
pub const LAB: &str = include_str!(concat!(env!("OUT_DIR"), "/lab.exp"));

include!(concat!(env!("OUT_DIR"), "/random.rs"));
