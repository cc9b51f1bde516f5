//! How rules are run.

/// The limits of one evaluation of one rule, and what to record.
///
/// A rule that passes a limit is reported as unevaluated. The step and value limits grow with
/// the file, since a global rule visits all of it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Loop iterations, calls and elements visited, plus 1000 for each instance in the file.
    pub max_steps: u64,
    /// Function calls in progress at once.
    pub max_depth: u32,
    /// Bytes of a thread's stack that calls may take. The default suits any 2 MiB thread.
    pub max_stack: usize,
    /// Values of 16 bytes held at once, plus 4 for each instance in the file.
    pub max_values: usize,
    /// Whether to fill [`Outcome::timings`](crate::Outcome::timings).
    pub timings: bool,
    /// Whether the runtime's own versions of well-known functions replace the schema's.
    pub natives: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_steps: 50_000_000,
            max_depth: 2000,
            max_stack: 1536 * 1024,
            max_values: 8_000_000,
            timings: false,
            natives: true,
        }
    }
}
