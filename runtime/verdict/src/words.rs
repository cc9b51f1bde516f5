//! Counts and places in words.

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
