//! The population model, in plain numbers. `docs/model.md` gives the same equations in prose.
//!
//! | file | holds |
//! | --- | --- |
//! | `stock` | the order of a year: recruit, fish and spawn season by season, grow older |
//! | `mortality` | survival, catch and spawning within a season, by Baranov or by Pope |
//! | `ageing`, `transitions` | from one season to the next: sex change, movement, the birthday |
//! | `recruitment` | the stock-recruit curves |
//! | `per_recruit` | the equilibrium of all these |
//! | `by_age`, `length`, `gear` | growth, maturity and natural mortality; what a fleet does |
//! | `cohorts` | a shorter way through many years at one F |
//!
//! Weights are in tonnes, lengths in centimetres, numbers in fish and times in years.

mod ageing;
mod biology;
pub mod by_age;
mod chance;
mod cohorts;
mod f_at_age;
mod fishery;
mod fishing;
mod gear;
mod length;
mod mortality;
mod per_recruit;
mod recruitment;
mod seasons;
mod stock;
mod structure;
mod transitions;

pub use biology::{Biology, CatchEquation, LifeHistory};
pub use cohorts::Cohorts;
pub use fishery::{Fishery, Fleet, ReportedAges, Unfished, Unsound};
pub use fishing::Fishing;
pub use gear::{Catch, Fate, Gear, GearSetup, Schedule, Weights};
pub use length::{Allometry, LengthCurve, Lengths};
pub use mortality::{Deaths, Mortality};
pub use recruitment::{Curve, CurveForm, Population, Recruitment};
pub use seasons::Seasons;
pub use stock::Stock;
pub use structure::{ByAge, BySeason, Compartment, Structure, flat};
pub use transitions::Transitions;
