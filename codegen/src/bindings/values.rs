//! What lets a defined type stand in for the plain value that it wraps.

use stepwright_express::ir::{TypeId, TypeKind};

use super::Bindings;

impl Bindings<'_> {
    /// Writes `Display`, and comparison with a string or a number.
    pub(super) fn plain_value(&self, out: &mut String, ty: TypeId) {
        let (plain, is_ordered): (&[&str], _) = match self.kind(self.underlying(ty)) {
            TypeKind::Integer => (&["i64"], true),
            TypeKind::Real | TypeKind::Number => (&["f64"], true),
            TypeKind::Boolean => (&["bool"], false),
            TypeKind::String(_) => (&["str", "&str", "String"], false),
            TypeKind::Logical | TypeKind::Binary(_) | TypeKind::Enumeration(_) => (&[], false),
            _ => return,
        };
        let name = self.borrowed(ty);
        formatted_as(out, "Display", &name, "&self.0");
        let generics = generics(&name);
        for &plain in plain {
            let own = match (self.kind(ty), plain) {
                (TypeKind::String(_), "str") => "*self.0",
                _ => "self.0",
            };
            emit!(
                out,
                "
impl{generics} std::cmp::PartialEq<{plain}> for {name} {{
    #[inline]
    fn eq(&self, other: &{plain}) -> bool {{
        {own} == *other
    }}
}}"
            );
            if is_ordered {
                emit!(
                    out,
                    "
impl std::cmp::PartialOrd<{plain}> for {name} {{
    #[inline]
    fn partial_cmp(&self, other: &{plain}) -> Option<std::cmp::Ordering> {{
        self.0.partial_cmp(other)
    }}
}}"
                );
            }
        }
    }
}

/// What follows `impl` for a type that is spelled so.
pub(super) fn generics(name: &str) -> &'static str {
    if name.ends_with("<'m>") { "<'m>" } else { "" }
}

/// Implements `Debug` or `Display` as that of another value.
pub(super) fn formatted_as(out: &mut String, style: &str, name: &str, value: &str) {
    emit!(
        out,
        "
impl{} std::fmt::{style} for {name} {{
    #[inline]
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {{
        std::fmt::{style}::fmt({value}, f)
    }}
}}",
        generics(name)
    );
}
