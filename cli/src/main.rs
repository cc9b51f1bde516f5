//! The `stepwright` command.

#[global_allocator]
static ALLOCATOR: stepwright_allocator::Allocator = stepwright_allocator::Allocator;

fn main() -> std::process::ExitCode {
    stepwright::internal::run_command_line(std::env::args_os().collect()).into()
}
