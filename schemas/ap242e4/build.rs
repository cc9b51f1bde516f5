//! Written by `cargo xtask editions`.

fn main() -> Result<(), stepwright_codegen::Error> {
    stepwright_codegen::edition::build()
}
