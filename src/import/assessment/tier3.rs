//! The results of spm.

pub struct Tier3 {}

impl Tier3 {
    pub fn highest_f(&self) -> f64 {
        0.0
    }
}
