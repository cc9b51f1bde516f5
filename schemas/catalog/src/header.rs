//! The edition that a `FILE_SCHEMA` names.

use crate::{Edition, editions};

/// What a header says of its edition.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declared {
    /// The edition that it names, or the best guess.
    pub edition: &'static Edition,
    /// False where several editions are told apart by a version, and it gives none of theirs.
    pub certain: bool,
    /// Whether it gives a version that no known edition has.
    pub unknown_version: bool,
    /// Whether it names a draft whose text is not published, for which the edition stands in.
    pub draft: bool,
}

/// The edition for one entry of `FILE_SCHEMA`, as exporters spell it.
pub fn declared(file_schema: &str) -> Option<Declared> {
    let (name, identifier) = file_schema.split_once('{').unwrap_or((file_schema, ""));
    let name: String = (name.chars().filter(|c| !c.is_whitespace()))
        .map(|c| c.to_ascii_uppercase())
        .collect();
    let name = name.trim_end_matches('.');
    let version = Version::of(identifier);
    let declare = |edition, certain| Declared {
        edition,
        certain,
        unknown_version: !certain && version.is_some(),
        draft: certain && version.is_some_and(Version::is_unpublished),
    };
    if let Some(edition) = editions().iter().find(|it| it.drafts.contains(&name)) {
        return Some(Declared {
            draft: true,
            ..declare(edition, true)
        });
    }

    let name = without_conformance_class(name);
    let named = || (editions().iter()).filter(|edition| edition.headers.contains(&name));
    let versioned = || named().filter(|edition| !edition.versions.is_empty());
    if let Some(version) = version {
        if let Some(edition) = versioned().find(|edition| version.is_of(edition)) {
            return Some(declare(edition, true));
        }
        // A version between or beyond the known ones: a later edition is the likelier to fit.
        let last = versioned().map(|edition| edition.number).max();
        let later = versioned().find(|it| version.precedes(it) || Some(it.number) == last);
        if let Some(edition) = later {
            return Some(declare(edition, false));
        }
    }
    let edition = (named().find(|edition| edition.default)).or_else(|| named().next_back())?;
    Some(declare(edition, edition.versions.is_empty()))
}

/// As [`declared`], but a name that only begins like an edition's, or like its protocol's, will do.
///
/// That is enough to know which practices a file follows, though not which rules it must obey.
pub fn resembled(file_schema: &str) -> Option<Declared> {
    declared(file_schema).or_else(|| {
        let name = file_schema.trim().to_ascii_uppercase();
        let begins = |edition: &&Edition| {
            let mut starts = edition.headers.iter().chain([&edition.protocol]);
            starts.any(|start| name.starts_with(start))
        };
        let identifier = name.find('{').map_or("", |at| &name[at..]);
        let edition = editions().iter().rev().find(begins)?;
        declared(&format!("{} {identifier}", edition.headers[0]))
    })
}

/// `SCHEMA_CC4` names a subset of `SCHEMA`.
fn without_conformance_class(name: &str) -> &str {
    match name.rsplit_once("_CC") {
        Some((schema, class)) if class.bytes().all(|byte| byte.is_ascii_digit()) => schema,
        _ => name,
    }
}

/// The arc after the part number in an object identifier.
#[derive(Debug, Clone, Copy)]
struct Version {
    whole: i64,
    has_fraction: bool,
}

impl Version {
    /// Reads `1 0 10303 442 4 1 4 }` or `iso standard 10303 part(442) version(4)`.
    fn of(identifier: &str) -> Option<Self> {
        let arcs = identifier.split(|c: char| !c.is_ascii_digit() && c != '.' && c != '-');
        let mut after_standard = arcs
            .filter(|arc| arc.contains(|c: char| c.is_ascii_digit()))
            .skip_while(|&arc| arc != "10303");
        let arc = after_standard.nth(2)?;
        let (whole, fraction) = arc.split_once('.').unwrap_or((arc, ""));
        Some(Self {
            whole: whole.parse().unwrap_or(i64::MAX),
            has_fraction: fraction.contains(|digit| matches!(digit, '1'..='9')),
        })
    }

    /// The drafts before a first edition count up to it from below: -1, then 0.
    fn is_unpublished(self) -> bool {
        self.whole < 1
    }

    fn is_of(self, edition: &Edition) -> bool {
        let versions = match self.has_fraction {
            true => edition.draft_versions,
            false => edition.versions,
        };
        versions.iter().any(|&own| i64::from(own) == self.whole)
    }

    fn precedes(self, edition: &Edition) -> bool {
        (edition.versions.iter()).any(|&own| i64::from(own) > self.whole)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(header: &str) -> Option<(&'static str, bool)> {
        declared(header).map(|declared| (declared.edition.name, declared.certain))
    }

    #[test]
    fn ap242_is_told_by_its_version() {
        for (suffix, edition, certain) in [
            (" { 1 0 10303 442 1 1 4 }", "ap242e1", true),
            (". {1 0 10303 442 1 1 4 }", "ap242e1", true),
            ("  {1 0 10303 442 2 1 4}", "ap242e2", true),
            ("{ 1 0 10303 442 3 1 4 }", "ap242e2", true),
            (" { 1 0 10303 442 4.0757 1 4 }", "ap242e4", true),
            (
                " { iso standard 10303 part(442) version(4) }",
                "ap242e3",
                true,
            ),
            (" { 1 0 10303 442 7 1 4 }", "ap242e4", true),
            (" { 1 0 10303 442 5 1 4 }", "ap242e4", false),
            (" { 1 0 10303 442 4.0 1 4 }", "ap242e3", true),
            (" { 1 0 10303 442 7.1 1 4 }", "ap242e4", false),
            (" { 1 0 10303 442 99999999999999999999 }", "ap242e4", false),
            ("", "ap242e3", false),
        ] {
            let header = format!("AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF{suffix}");
            assert_eq!(named(&header), Some((edition, certain)), "{header}");
            let unknown = declared(&header).unwrap().unknown_version;
            assert_eq!(unknown, !certain && !suffix.is_empty(), "{header}");
        }
    }

    #[test]
    fn other_protocols_are_told_by_name() {
        for (header, edition) in [
            ("AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }", "ap214e3"),
            ("automotive_design", "ap214e3"),
            (
                "AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }",
                "ap214e3",
            ),
            (" CONFIG_CONTROL_DESIGN.", "ap203e1"),
            (
                "CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF { 1 0 10303 403 1 1 4}",
                "ap203e2",
            ),
            (
                "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF \
                 { 1 0 10303 403 3 1 4}",
                "ap203e2",
            ),
        ] {
            assert_eq!(named(header), Some((edition, true)), "{header}");
        }
        assert_eq!(named("IFC4"), None);
        assert_eq!(named(""), None);
    }

    #[test]
    fn drafts_are_told_by_name_or_by_version() {
        for (header, draft) in [
            ("AUTOMOTIVE_DESIGN_CC2", true),
            ("ap214is", true),
            ("AUTOMOTIVE_DESIGN_CC04 { 1 2 10303 214 -1 1 5 4 }", true),
            ("AUTOMOTIVE_DESIGN { 1 2 10303 214 0 1 1 1 }", true),
            ("AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }", false),
            ("AUTOMOTIVE_DESIGN", false),
        ] {
            let declared = declared(header).unwrap();
            assert_eq!(
                (declared.edition.name, declared.draft),
                ("ap214e3", draft),
                "{header}"
            );
        }
    }

    #[test]
    fn later_editions_stand_in_before_earlier_ones() {
        let nearest = |name| -> Vec<_> {
            let edition = crate::edition(name).unwrap();
            edition.nearest().map(|edition| edition.name).collect()
        };
        assert_eq!(nearest("ap203e1")[..2], ["ap203e1", "ap203e2"]);
        let ap242 = nearest("ap242e3");
        assert_eq!(ap242[..2], ["ap242e3", "ap242e4"]);
        assert_eq!(ap242[ap242.len() - 2..], ["ap242e2", "ap242e1"]);
    }
}
