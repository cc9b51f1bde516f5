//! Colour in a terminal.

use std::fmt::{self, Display};
use std::io::IsTerminal;

/// Colours text, or leaves it plain where colour is not wanted.
#[derive(Debug, Clone, Copy)]
pub struct Paint {
    enabled: bool,
}

impl Paint {
    pub const PLAIN: Self = Self { enabled: false };

    pub fn for_stdout() -> Self {
        Self::for_stream(std::io::stdout().is_terminal())
    }

    pub fn for_stderr() -> Self {
        Self::for_stream(std::io::stderr().is_terminal())
    }

    fn for_stream(is_terminal: bool) -> Self {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        let forced = variable("CLICOLOR_FORCE").is_some_and(|value| value != "0");
        let capable = is_terminal && variable("TERM").is_none_or(|term| term != "dumb");
        Self {
            enabled: variable("NO_COLOR").is_none() && (forced || capable),
        }
    }

    pub fn red<T: Display>(self, text: T) -> Painted<T> {
        self.with("1;31", text)
    }

    pub fn yellow<T: Display>(self, text: T) -> Painted<T> {
        self.with("1;33", text)
    }

    pub fn green<T: Display>(self, text: T) -> Painted<T> {
        self.with("1;32", text)
    }

    pub fn cyan<T: Display>(self, text: T) -> Painted<T> {
        self.with("36", text)
    }

    pub fn bold<T: Display>(self, text: T) -> Painted<T> {
        self.with("1", text)
    }

    pub fn dim<T: Display>(self, text: T) -> Painted<T> {
        self.with("2", text)
    }

    fn with<T>(self, code: &'static str, text: T) -> Painted<T> {
        Painted {
            code: self.enabled.then_some(code),
            text,
        }
    }
}

/// Text in a colour. Width and alignment apply to the text alone.
pub struct Painted<T> {
    code: Option<&'static str>,
    text: T,
}

impl<T: Display> Display for Painted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(code) = self.code else {
            return self.text.fmt(f);
        };
        write!(f, "\x1b[{code}m")?;
        self.text.fmt(f)?;
        f.write_str("\x1b[0m")
    }
}
