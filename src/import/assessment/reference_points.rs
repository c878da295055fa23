//! The results of BAM and ASAP.

pub struct ReferencePoints {}

impl ReferencePoints {
    pub fn highest_f(&self) -> f64 {
        0.0
    }
}
