//! Generates the types of the AP224 entities that this crate writes and reads.

fn main() -> Result<(), stepwright_codegen::Error> {
    stepwright_codegen::Config::new()
        .rules(false)
        .compile(&["planning.exp"])
}
