//! The statistics that describe replicates and pools.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Statistic {
    Mean,
    Sd,
    Q05,
    Q25,
    Q50,
    Q75,
    Q95,
    Min,
    Max,
}

impl Statistic {
    pub const POOLED: &[Self] = &[
        Self::Mean,
        Self::Sd,
        Self::Q05,
        Self::Q25,
        Self::Q50,
        Self::Q75,
        Self::Q95,
        Self::Min,
        Self::Max,
    ];
    pub const OF_REPLICATES: &[Self] = Self::POOLED.split_at(7).0;

    pub fn name(self) -> &'static str {
        [
            "mean", "sd", "q05", "q25", "q50", "q75", "q95", "min", "max",
        ][self as usize]
    }
}
