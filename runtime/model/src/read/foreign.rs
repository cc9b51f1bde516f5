//! Names what a file is when it is not Part 21.

use super::report::quote;

/// Formats by their first bytes.
const SIGNATURES: &[(&[u8], &str)] = &[
    (
        b"version https://git-lfs",
        "a Git LFS pointer; `git lfs pull` fetches the file itself",
    ),
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"glTF", "a glTF model"),
    (b"Version 8.", "a JT model"),
    (b"Version 9.", "a JT model"),
    (b"Version 10.", "a JT model"),
    (b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "a Parasolid model"),
    (b"V5_CFV2", "a CATIA V5 document"),
    (b"#UGC:", "a Creo model"),
    (b"3D Geometry File Format", "a Rhino model"),
    (b"AC10", "a DWG drawing"),
    (
        b"\xD0\xCF\x11\xE0",
        "an OLE compound file, as CAD and office programs write for themselves",
    ),
    (b"\x00\x05\x16\x07", "a macOS resource file"),
    (b"7z\xBC\xAF", "a 7z archive; unpack it first"),
    (b"Rar!", "a RAR archive; unpack it first"),
    (b"BZh", "a bzip2 archive; unpack it first"),
    (b"\xFD7zXZ", "an xz archive; unpack it first"),
    (b"\x28\xB5\x2F\xFD", "a Zstandard archive; unpack it first"),
];

/// The format of a file, if it is a known one.
pub(super) fn identify(bytes: &[u8]) -> Option<&'static str> {
    if let Some((_, name)) = SIGNATURES
        .iter()
        .find(|(start, _)| bytes.starts_with(start))
    {
        return Some(name);
    }
    let opening = bytes[..bytes.len().min(4096)].to_ascii_lowercase();
    let has = |word: &str| memchr::memmem::find(&opening, word.as_bytes()).is_some();
    let starts = |word: &str| opening.trim_ascii_start().starts_with(word.as_bytes());
    let triangles = bytes.get(80..).and_then(|rest| rest.first_chunk());
    let stl_size = triangles.map(|count| 84 + 50 * u64::from(u32::from_le_bytes(*count)));
    Some(if stl_size == Some(bytes.len() as u64) {
        "a binary STL mesh"
    } else if starts("solid") && (has("facet") || has("endsolid")) {
        "an ASCII STL mesh"
    } else if starts("<") && (has("<html") || has("<!doctype html")) {
        "a web page, perhaps from a failed download"
    } else if starts("<") && (has("10303") || has("<uos") || has(":uos")) {
        "XML STEP (ISO 10303-28, or AP242 XML); export it as Part 21 text"
    } else if starts("<?xml") {
        "an XML document"
    } else if is_iges(bytes) {
        "an IGES model"
    } else if bytes.get(257..262) == Some(b"ustar") && bytes[..257].contains(&0) {
        "a tar archive; unpack it first"
    } else if starts("schema ") || starts("(*") && has("schema") {
        "an EXPRESS schema"
    } else {
        return None;
    })
}

/// The first record has its section's letter in column 73, and then its number.
fn is_iges(bytes: &[u8]) -> bool {
    matches!(bytes.get(72..80), Some([b'S' | b'G' | b'C', padding @ .., b'1'])
        if padding.iter().all(|byte| b" 0".contains(byte)))
}

/// Says where a file of no known format departs from Part 21.
pub(super) fn describe(bytes: &[u8]) -> String {
    let opening = &bytes[..bytes.len().min(4096)];
    let binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    if let Some(offset) = opening.iter().position(binary) {
        let byte = bytes[offset];
        return format!("it is binary data, with the byte 0x{byte:02X} at offset {offset}");
    }
    let rest = super::token::skip(bytes);
    let line = crate::store::Lines::count(bytes, bytes.len() - rest.len());
    let found = match rest {
        [] => "only comments".to_owned(),
        _ => quote(&String::from_utf8_lossy(&rest[..rest.len().min(128)])),
    };
    format!("expected `ISO-10303-21;` on line {line}, found {found}")
}
