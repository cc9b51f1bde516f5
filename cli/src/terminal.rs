//! Colour, and text from files made safe to show.

use std::borrow::Cow;
use std::fmt::{self, Display, Write as _};
use std::io::{IsTerminal, Write as _};

/// One line of untrusted text, with control and direction-changing characters spelled out.
pub fn safe(text: &str) -> Cow<'_, str> {
    escape(text, is_unsafe)
}

/// Like [`safe`], but keeps line breaks and tabs.
pub fn safe_lines(text: &str) -> Cow<'_, str> {
    escape(text, |c| c != '\n' && c != '\t' && is_unsafe(c))
}

/// Whether a terminal or an XML parser would take the character for something other than text.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

fn escape(text: &str, must_escape: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.chars().any(&must_escape) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if must_escape(c) {
            let _ = write!(escaped, "{}", c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    Cow::Owned(escaped)
}

/// Writes an error to standard error.
pub fn error(message: impl Display) {
    let label = Paint::for_stderr().red("error");
    inform_as(format_args!("{label}: "), message);
}

/// Writes a warning to standard error.
pub fn warn(message: impl Display) {
    let label = Paint::for_stderr().yellow("warning");
    inform_as(format_args!("{label}: "), message);
}

/// Writes progress or a remark to standard error.
pub fn inform(message: impl Display) {
    inform_as("", message);
}

fn inform_as(label: impl Display, message: impl Display) {
    let message = message.to_string();
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{label}{}", safe_lines(&message));
}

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

/// A count with its noun, such as `1 error` or `4,350 errors`.
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) if !stem.ends_with(['a', 'e', 'o']) => {
            format!("{} {stem}ies", thousands(count))
        }
        _ => format!("{} {noun}s", thousands(count)),
    }
}

/// A count with its digits in groups of three.
pub fn thousands(count: usize) -> String {
    let digits = count.to_string();
    let mut grouped = String::new();
    for (position, digit) in digits.chars().enumerate() {
        if position > 0 && (digits.len() - position).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}
