//! The names that the practices impose, as exporters spell them.

/// Whether two names are the same but for case, underscores and white space.
pub fn is_named(text: &str, name: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = u8> {
        text.bytes()
            .filter(|&byte| byte != b'_' && !byte.is_ascii_whitespace())
            .map(|byte| byte.to_ascii_lowercase())
    }
    letters(text).eq(letters(name))
}

/// The first of some names that says anything.
pub fn first_name<'a>(names: impl IntoIterator<Item = Option<&'a str>>) -> &'a str {
    let mut names = names.into_iter().flatten().map(str::trim);
    let telling = names.find(|name| !name.is_empty() && !name.eq_ignore_ascii_case("none"));
    telling.unwrap_or_default()
}
