//! Names for near misses.

/// The candidate that `typed` is most likely a slip for, if any is close: one edit for each three
/// letters.
pub fn nearest_name<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let allowed = (typed.chars().count() / 3).clamp(1, 4);

    let mut close = Vec::new();
    for candidate in candidates {
        // The distance is costly for a long name, which cannot be close anyway.
        if candidate.len().abs_diff(typed.len()) > 4 * allowed {
            continue;
        }

        let distance = strsim::osa_distance(&typed, &candidate.to_lowercase());
        if distance <= allowed {
            close.push((distance, candidate));
        }
    }

    close.into_iter().min().map(|(_, candidate)| candidate)
}
