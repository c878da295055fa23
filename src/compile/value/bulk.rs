//! The size of a value or a formula, for the limits on them.

/// How many values or operations something holds, and how deep they lie.
#[derive(Clone, Copy, Debug)]
pub struct Bulk {
    pub count: u32,
    pub depth: u16,
}

impl Bulk {
    pub const ONE: Self = Self { count: 1, depth: 1 };

    pub fn above(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().fold(Self::ONE, |whole, part| Self {
            count: whole.count.saturating_add(part.count),
            depth: whole.depth.max(part.depth.saturating_add(1)),
        })
    }
}
