//! The `stepwright` command.

fn main() -> std::process::ExitCode {
    stepwright::internal::run_command_line(std::env::args_os().collect()).into()
}
