//! Brings the `Cargo.toml` of a generated crate up to date, and keeps the user's edits.

/// A copy of the manifest as it was last generated. What differs from it is the user's.
pub(crate) const PRISTINE: &str = "Cargo.toml.generated";

/// Applies to `edited` what has changed from `pristine` to `fresh`, except on lines that the user
/// has changed too. Each generated line sets a key of its own, so keys match them up.
pub(crate) fn merge(pristine: Option<&str>, edited: &str, fresh: &str) -> String {
    let was_generated = |line: &str| match pristine {
        Some(pristine) => pristine.lines().any(|own| own == line),
        None => is_plain_runtime_dependency(line),
    };
    let mut lines = Vec::new();
    for line in edited.lines() {
        match key(line).filter(|_| was_generated(line)) {
            Some(own) => lines.extend(setting(fresh, own)),
            None => lines.push(line),
        }
    }
    let dependencies = fresh.lines().skip_while(|line| *line != "[dependencies]");
    for dependency in dependencies.skip(1).take_while(|line| key(line).is_some()) {
        let name = key(dependency).unwrap_or_default();
        let is_named =
            |line: &str| key(line) == Some(name) || line.trim() == format!("[dependencies.{name}]");
        if !edited.lines().any(is_named) {
            match lines
                .iter()
                .position(|line| line.trim_start().starts_with("[dependencies]"))
            {
                Some(heading) => lines.insert(heading + 1, dependency),
                None => lines.extend(["", "[dependencies]", dependency]),
            }
        }
    }
    let newline = if edited.contains("\r\n") {
        "\r\n"
    } else {
        "\n"
    };
    lines.join(newline) + newline
}

/// The first part of the key that a line sets: `serde` for `serde.workspace = true`.
fn key(line: &str) -> Option<&str> {
    let (key, _) = line.split_once('=').filter(|_| !line.starts_with('#'))?;
    key.split('.').next().map(str::trim)
}

fn setting<'t>(manifest: &'t str, wanted: &str) -> Option<&'t str> {
    manifest.lines().find(|line| key(line) == Some(wanted))
}

/// Where no copy was kept, these are the only lines that can be told to be the generator's.
fn is_plain_runtime_dependency(line: &str) -> bool {
    matches!(key(line), Some("stepwright-model" | "stepwright-rules"))
        && line.contains("{ version = \"=")
        && !["features", "path = \".", "rev =", "tag =", "branch ="]
            .iter()
            .any(|edit| line.contains(edit))
}
