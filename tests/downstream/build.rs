fn main() -> Result<(), stepwright_codegen::Error> {
    stepwright_codegen::Config::new().compile(&["library.exp"])
}
