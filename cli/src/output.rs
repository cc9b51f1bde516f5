//! Where a command's result goes: standard output, or a file that appears whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;

use crate::terminal::{Paint, is_unsafe};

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

/// JSON on one line, safe to show in a terminal.
pub fn json_text(value: &impl Serialize) -> Result<String> {
    Ok(escape_json(serde_json::to_string(value)?))
}

/// JSON must escape only the first 32 control characters; terminals obey others too.
fn escape_json(json: String) -> String {
    if json.is_ascii() && !json.contains('\x7f') {
        return json;
    }
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        if c != '\n' && is_unsafe(c) {
            escaped += &format!("\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// A buffered destination.
pub type Sink<'a> = BufWriter<&'a mut (dyn Write + Send)>;

/// Runs `body` on standard output. A reader that closes the pipe is no error.
pub fn write_stdout(body: impl FnOnce(&mut Sink<'_>) -> Result<()>) -> Result<()> {
    write_stream(io::stdout(), "standard output", body)
}

/// Runs `body` on a temporary file, which replaces `path` only if `body` succeeds.
pub fn write_file(path: &Path, body: impl FnOnce(&mut Sink<'_>) -> Result<()>) -> Result<()> {
    let name = path.display().to_string();
    let cannot_write = || format!("cannot write {name}");
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        // A device or a named pipe must be written to, not replaced.
        let stream = fs::File::options().write(true).open(path);
        return write_stream(stream.with_context(cannot_write)?, &name, body);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    anyhow::ensure!(
        folder.is_dir(),
        "cannot write {name}: there is no folder {}",
        folder.display()
    );
    let mut builder = tempfile::Builder::new();
    builder.prefix(".stepwright-");
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut temporary = builder.tempfile_in(folder).with_context(cannot_write)?;
    if let Some(existing) = existing {
        fs::set_permissions(temporary.path(), existing.permissions()).with_context(cannot_write)?;
    }
    write_stream(temporary.as_file_mut(), &name, body)?;
    temporary.persist(&target).with_context(cannot_write)?;
    Ok(())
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
