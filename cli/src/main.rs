//! Checks STEP files against every EXPRESS rule and the CAx-IF practices.

fn main() -> std::process::ExitCode {
    stepwright_cli::main()
}
