//! Colour in a terminal.

use std::fmt::{self, Display};
use std::io::{self, Write};

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};

/// Standard output. It passes all bytes on, but has a console of Windows show the colours.
pub fn stdout() -> impl Write + Send {
    AutoStream::always(io::stdout())
}

/// As [`stdout`], for standard error.
pub fn stderr() -> impl Write {
    AutoStream::always(io::stderr())
}

/// Colours text, or leaves it plain where colour is not wanted.
#[derive(Debug, Clone, Copy)]
pub struct Paint {
    enabled: bool,
}

impl Paint {
    pub const PLAIN: Self = Self { enabled: false };

    pub fn for_stdout() -> Self {
        Self::for_stream(&io::stdout())
    }

    pub fn for_stderr() -> Self {
        Self::for_stream(&io::stderr())
    }

    fn for_stream(stream: &impl RawStream) -> Self {
        // anstream takes any value of this variable for "yes".
        let is_declined = std::env::var_os("CLICOLOR_FORCE").is_some_and(|value| value == "0");
        Self {
            enabled: AutoStream::choice(stream) != ColorChoice::Never
                && (stream.is_terminal() || !is_declined),
        }
    }

    pub fn red<T: Display>(self, text: T) -> Painted<T> {
        self.with(AnsiColor::Red.on_default().bold(), text)
    }

    pub fn yellow<T: Display>(self, text: T) -> Painted<T> {
        self.with(AnsiColor::Yellow.on_default().bold(), text)
    }

    pub fn green<T: Display>(self, text: T) -> Painted<T> {
        self.with(AnsiColor::Green.on_default().bold(), text)
    }

    pub fn cyan<T: Display>(self, text: T) -> Painted<T> {
        self.with(AnsiColor::Cyan.on_default(), text)
    }

    pub fn bold<T: Display>(self, text: T) -> Painted<T> {
        self.with(Style::new().bold(), text)
    }

    pub fn dim<T: Display>(self, text: T) -> Painted<T> {
        self.with(Style::new().dimmed(), text)
    }

    fn with<T>(self, style: Style, text: T) -> Painted<T> {
        Painted {
            style: self.enabled.then_some(style),
            text,
        }
    }
}

/// Text in a colour. Width and alignment apply to the text alone.
pub struct Painted<T> {
    style: Option<Style>,
    text: T,
}

impl<T: Display> Display for Painted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(style) = self.style else {
            return self.text.fmt(f);
        };
        write!(f, "{style}")?;
        self.text.fmt(f)?;
        write!(f, "{style:#}")
    }
}
