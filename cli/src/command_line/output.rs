//! Where a command's result goes: standard output, or a file that appears whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;

pub use stepwright::internal::Sink;
use stepwright::internal::paint;
use stepwright::internal::text::escape_json;
use stepwright::model::write_atomically;

use crate::terminal::Paint;

/// The formats that every command has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Human,
    Json,
}

/// The `-o` option.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct Output {
    /// Write to this file instead of standard output
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Output {
    /// The file to write, or `None` for standard output.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != "-")
    }

    pub fn paint(&self) -> Paint {
        match self.file() {
            Some(_) => Paint::PLAIN,
            None => Paint::for_stdout(),
        }
    }

    /// The number of columns to fit text into.
    pub fn width(&self) -> usize {
        let terminal = console::Term::stdout().size_checked();
        match terminal.filter(|_| self.file().is_none()) {
            Some((_, columns)) => usize::from(columns).clamp(60, 140),
            None => 100,
        }
    }

    /// Runs `body` on the destination. A reader that closes the pipe is no error.
    pub fn write(&self, body: impl FnOnce(&mut Sink<'_>) -> Result<()>) -> Result<()> {
        match self.file() {
            Some(path) => write_file(path, body),
            None => write_stdout(body),
        }
    }

    /// Writes one JSON document.
    pub fn json(&self, value: &impl Serialize) -> Result<()> {
        let text = escape_json(serde_json::to_string_pretty(value)?);
        self.write(|out| Ok(writeln!(out, "{text}")?))
    }
}

/// Runs `body` on standard output. A reader that closes the pipe is no error.
pub fn write_stdout(body: impl FnOnce(&mut Sink<'_>) -> Result<()>) -> Result<()> {
    write_stream(paint::stdout(), "standard output", body)
}

/// Runs `body` on a temporary file, which replaces `path` only if `body` succeeds.
pub fn write_file(path: &Path, body: impl FnOnce(&mut Sink<'_>) -> Result<()>) -> Result<()> {
    let name = path.display().to_string();
    let mut is_open = false;
    let written = write_atomically(path, |file| {
        is_open = true;
        write_stream(file, &name, body)
    });
    match is_open {
        true => written,
        false => written.with_context(|| format!("cannot write {name}")),
    }
}

fn write_stream(
    stream: impl Write + Send,
    name: &str,
    body: impl FnOnce(&mut Sink<'_>) -> Result<()>,
) -> Result<()> {
    let mut watched = Watched {
        stream,
        failure: None,
    };
    let mut sink: Sink<'_> = BufWriter::with_capacity(1 << 16, &mut watched);
    let result = body(&mut sink).and_then(|()| Ok(sink.flush()?));
    drop(sink);
    match watched.failure {
        Some(io::ErrorKind::BrokenPipe) => Ok(()),
        Some(_) => result.with_context(|| format!("cannot write {name}")),
        None => result,
    }
}

/// Remembers how a stream failed, because serialisers wrap the error beyond recognition.
struct Watched<W> {
    stream: W,
    failure: Option<io::ErrorKind>,
}

impl<W> Watched<W> {
    fn watch<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| self.failure = Some(error.kind()))
    }
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.stream.write(bytes);
        self.watch(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.stream.flush();
        self.watch(result)
    }
}
