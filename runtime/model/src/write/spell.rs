//! Spells values and records in Part 21, with ASCII alone.

use std::fmt::Write;

use crate::{Anchor, Record, RecordPart, Value};

/// A line is broken at the first comma beyond this column.
const LINE_LENGTH: usize = 120;

/// What cannot be spelled.
pub(super) type Spelled = Result<(), String>;

pub(super) struct Speller {
    pub text: String,
    pub newline: &'static str,
    line_start: usize,
}

impl Speller {
    pub fn new(newline: &'static str) -> Self {
        Self {
            text: String::new(),
            newline,
            line_start: 0,
        }
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.line_start = 0;
    }

    fn display(&mut self, text: std::fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = self.text.write_fmt(text);
    }

    pub fn instance(&mut self, id: u64, record: &Record) -> Spelled {
        self.display(format_args!("#{id}="));
        let spelled = match record {
            Record::Simple(part) => self.part(part),
            Record::Complex(parts) if parts.is_empty() => Err("it has no parts".to_owned()),
            Record::Complex(parts) => {
                self.text.push('(');
                let spelled = parts.iter().try_for_each(|part| self.part(part));
                self.text.push(')');
                spelled
            }
        };
        self.text.push(';');
        spelled.map_err(|cause| format!("#{id} cannot be written: {cause}"))
    }

    /// An entry of the header, or the start of a named DATA section.
    pub fn entry(&mut self, entry: &RecordPart) -> Spelled {
        let spelled = self.part(entry);
        self.text.push(';');
        spelled.map_err(|cause| format!("{} cannot be written: {cause}", entry.keyword))
    }

    pub fn anchor(&mut self, anchor: &Anchor) -> Spelled {
        self.display(format_args!("<{}>=", anchor.name));
        self.value(&anchor.value)?;
        for (name, value) in &anchor.tags {
            self.display(format_args!("{{{name}:"));
            self.value(value)?;
            self.text.push('}');
        }
        self.text.push(';');
        Ok(())
    }

    fn part(&mut self, part: &RecordPart) -> Spelled {
        self.keyword(&part.keyword)?;
        self.list(&part.values)
    }

    fn keyword(&mut self, keyword: &str) -> Spelled {
        let name = keyword.strip_prefix('!').unwrap_or(keyword);
        if !is_name(name) || name.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(format!("{keyword:?} is no keyword"));
        }
        let start = self.text.len();
        self.text.push_str(keyword);
        self.text[start..].make_ascii_uppercase();
        Ok(())
    }

    fn list(&mut self, values: &[Value]) -> Spelled {
        self.text.push('(');
        for (position, value) in values.iter().enumerate() {
            if position > 0 {
                self.text.push(',');
                if self.text.len() - self.line_start > LINE_LENGTH {
                    self.text.push_str(self.newline);
                    self.line_start = self.text.len();
                }
            }
            self.value(value)?;
        }
        self.text.push(')');
        Ok(())
    }

    fn value(&mut self, value: &Value) -> Spelled {
        match value {
            Value::Unset => self.text.push('$'),
            Value::Derived => self.text.push('*'),
            Value::Integer(value) => self.display(format_args!("{value}")),
            Value::Real(value) => self.real(*value)?,
            Value::String(text) => self.string(text),
            Value::Reference(id) => self.display(format_args!("#{id}")),
            Value::List(elements) => self.list(elements)?,
            Value::Binary(digits) => match digits.as_bytes() {
                all @ ([b'0'] | [b'0'..=b'3', _, ..]) if all.iter().all(u8::is_ascii_hexdigit) => {
                    self.display(format_args!("\"{}\"", digits.to_ascii_uppercase()));
                }
                _ => return Err(format!("{digits:?} is no binary")),
            },
            Value::Enumeration(item) => {
                self.text.push('.');
                self.keyword(item)?;
                self.text.push('.');
            }
            Value::External(name) => {
                let uri = name.strip_prefix('<').and_then(|uri| uri.strip_suffix('>'));
                if !name.strip_prefix(['#', '@']).is_some_and(is_name)
                    && uri.is_none_or(|uri| uri.contains(['<', '>', '\n', '\r']))
                {
                    return Err(format!("{name:?} is no external name"));
                }
                self.text.push_str(name);
            }
            Value::Typed(name, inner) => {
                self.keyword(name)?;
                self.list(std::slice::from_ref(inner))?;
            }
        }
        Ok(())
    }

    /// The fewest digits that read back to the same bits.
    fn real(&mut self, value: f64) -> Spelled {
        if !value.is_finite() {
            return Err(format!("Part 21 has no real {value}"));
        }
        let start = self.text.len();
        self.display(format_args!("{value:?}"));
        if let Some(at) = self.text[start..].find('e') {
            let letter = if self.text[start..].contains('.') {
                "E"
            } else {
                ".E"
            };
            self.text.replace_range(start + at..=start + at, letter);
        } else if self.text.ends_with(".0") {
            self.text.pop();
        }
        Ok(())
    }

    fn string(&mut self, text: &str) {
        self.text.push('\'');
        // The bytes per character of the open `\X2\` or `\X4\`, or 0.
        let mut open = 0;
        for character in text.chars() {
            let width = match character {
                // After `\S\`, readers disagree about what an apostrophe means.
                '\'' if self.text.ends_with("\\S\\") => 2,
                ' '..='~' => 0,
                '\0'..='\u{FFFF}' => 2,
                _ => 4,
            };
            if width != open {
                self.text.push_str(if open > 0 { "\\X0\\" } else { "" });
                self.text.push_str(["", "\\X2\\", "\\X4\\"][width / 2]);
                open = width;
            }
            match character {
                _ if width > 0 => {
                    self.display(format_args!("{:01$X}", character as u32, 2 * width))
                }
                '\'' | '\\' => self.text.extend([character; 2]),
                _ => self.text.push(character),
            }
        }
        self.text.push_str(if open > 0 { "\\X0\\'" } else { "'" });
    }
}

fn is_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
}
