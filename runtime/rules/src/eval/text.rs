//! Strings and binaries. A binary is held as the characters `0` and `1`.

use rustc_hash::FxHashSet;

use super::heap::Text;
use super::{Cx, Tag, Value};

impl<'m> Cx<'m> {
    /// A string literal.
    pub fn text(&self, text: &'m str) -> Value {
        self.hold_text(Tag::Text, Text::Borrowed(text))
    }

    /// A binary literal.
    pub fn bits(&self, bits: &'m str) -> Value {
        self.hold_text(Tag::Bits, Text::Borrowed(bits))
    }

    /// Each byte costs a step, which bounds the memory that strings take.
    pub(super) fn made(&self, tag: Tag, text: &str) -> Value {
        if !self.spend(text.len()) {
            return Value::UNSET;
        }
        self.hold_text(tag, Text::Made(text.into()))
    }

    /// The characters of a string or binary.
    #[inline]
    pub(crate) fn characters(&self, value: Value) -> Option<Text<'m>> {
        match value.tag() {
            Tag::StoredText => Some(Text::Borrowed(self.store.text(value.param()))),
            Tag::Text | Tag::Bits => {
                Some(self.heap.borrow().region(value).texts[value.start()].clone())
            }
            _ => None,
        }
    }

    /// Whether two values that are both strings have the same characters.
    #[inline]
    pub(super) fn same_text(&self, left: Value, right: Value) -> bool {
        let heap = self.heap.borrow();
        let text = |value: Value| match value.tag() {
            Tag::StoredText => self.store.text(value.param()),
            _ => &heap.region(value).texts[value.start()],
        };
        text(left) == text(right)
    }

    pub(super) fn string(&self, value: Value) -> Option<Text<'m>> {
        self.characters(value).filter(|_| value.is_text())
    }

    pub(super) fn concatenate(&self, left: Value, right: Value) -> Value {
        match (self.characters(left), self.characters(right)) {
            (Some(first), Some(second)) if left.is_text() == right.is_text() => {
                self.made(tag_like(left), &[&*first, &*second].concat())
            }
            _ => Value::UNSET,
        }
    }

    /// `base[from:to]`.
    pub fn slice(&self, base: Value, from: Value, to: Value) -> Value {
        let sliced = || {
            let text = self.characters(base)?;
            let skipped = usize::try_from(from.as_whole()?).ok()?.checked_sub(1)?;
            let count = usize::try_from(to.as_whole()?).ok()?.checked_sub(skipped)?;
            let part: String = text.chars().skip(skipped).take(count).collect();
            self.spend(skipped.min(text.len()) / 8);
            (count > 0 && part.chars().count() == count).then(|| self.made(tag_like(base), &part))
        };
        sliced().unwrap_or(Value::UNSET)
    }

    /// LENGTH.
    pub fn length(&self, string: Value) -> Value {
        let text = self.characters(string);
        text.map_or(Value::UNSET, |text| Value::count(text.chars().count()))
    }

    /// BLENGTH.
    pub fn blength(&self, binary: Value) -> Value {
        self.length(binary)
    }

    /// VALUE: the number that a string spells, or `?`.
    pub fn value(&self, string: Value) -> Value {
        let number = self.string(string).and_then(|text| {
            let text = text.trim();
            let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
            digits
                .starts_with(|c: char| c.is_ascii_digit())
                .then_some(())?;
            let real = text.parse().ok().filter(|real: &f64| real.is_finite());
            text.parse()
                .ok()
                .map(Value::integer)
                .or(real.map(Value::real))
        });
        number.unwrap_or(Value::UNSET)
    }

    /// LIKE.
    pub fn like(&self, target: Value, pattern: Value) -> Value {
        let (Some(target), Some(pattern)) = (self.string(target), self.string(pattern)) else {
            return Value::UNKNOWN;
        };
        // The schemas mostly ask how the name of a type ends.
        if let Some(ending) = pattern.strip_prefix('*')
            && ending
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        {
            return Value::truth(target.ends_with(ending));
        }
        let target: Vec<char> = target.chars().collect();
        let pattern: Vec<char> = pattern.chars().collect();
        // Each pair of positions is tried once, so no pattern takes exponential time.
        let mut pending = vec![(0, 0)];
        let mut tried = FxHashSet::default();
        while let Some((read, used)) = pending.pop() {
            if used == pattern.len() && read == target.len() {
                return Value::TRUE;
            }
            if used < pattern.len() && tried.insert((read, used)) && self.spend(4) {
                let steps = pattern_steps(&target[read..], &pattern[used..]);
                pending.extend(
                    steps
                        .into_iter()
                        .flatten()
                        .map(|(r, u)| (read + r, used + u)),
                );
            }
        }
        Value::FALSE
    }
}

fn tag_like(value: Value) -> Tag {
    if value.is_text() {
        Tag::Text
    } else {
        Tag::Bits
    }
}

/// The ways to go on matching: how many characters of the target and of the pattern each takes.
fn pattern_steps(target: &[char], pattern: &[char]) -> [Option<(usize, usize)>; 2] {
    match pattern[0] {
        '*' => [(!target.is_empty()).then_some((1, 0)), Some((0, 1))],
        '&' => [Some((target.len(), 1)), None],
        '$' => [
            Some((target.iter().take_while(|&&c| c != ' ').count(), 1)),
            None,
        ],
        _ => {
            let negated = pattern[0] == '!' && pattern.len() > 1;
            let rest = &pattern[usize::from(negated)..];
            let step = target.first().and_then(|&next| {
                let (matches, width) = match *rest {
                    ['\\', literal, ..] => (next == literal, 2),
                    ['@', ..] => (next.is_ascii_alphabetic(), 1),
                    ['^', ..] => (next.is_ascii_uppercase(), 1),
                    ['#', ..] => (next.is_ascii_digit(), 1),
                    ['?', ..] => (true, 1),
                    _ => (next == rest[0], 1),
                };
                (matches != negated).then_some((1, width + usize::from(negated)))
            });
            [step, None]
        }
    }
}
