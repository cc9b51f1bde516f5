//! Generates the types of the common schema.

fn main() -> Result<(), stepwright_codegen::Error> {
    let files = ["common.exp", "geometry.exp", "product.exp", "pmi.exp"];
    stepwright_codegen::Config::new()
        .rules(false)
        .typed_forms(std::env::var_os("CARGO_FEATURE_TYPED").is_some())
        .compile(&files)
}
