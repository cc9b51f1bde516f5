//! Counts and places in words.

use stepwright_model::Finding;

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

/// Such as `#12, line 40`.
pub fn place(instance: Option<u64>, line: Option<u32>) -> String {
    match (instance, line) {
        (Some(instance), Some(line)) => format!("#{instance}, line {line}"),
        (Some(instance), None) => format!("#{instance}"),
        (None, Some(line)) => format!("line {line}"),
        (None, None) => "the file".to_owned(),
    }
}

/// The place of a finding. That of a global rule is its first offenders.
pub fn place_of(finding: &Finding) -> String {
    match finding.instances[..] {
        [_, ..] if finding.instance.is_none() => numbers(&finding.instances, 5),
        _ => place(finding.instance, finding.line),
    }
}

/// Such as `#4, #9 and 12 more`.
pub fn numbers(instances: &[u64], most: usize) -> String {
    let shown: Vec<_> = instances
        .iter()
        .take(most)
        .map(|id| format!("#{id}"))
        .collect();
    match instances.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), thousands(more)),
    }
}
