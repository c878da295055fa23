//! Fisheries reference points and catch projections from `.msy` files.
//!
//! Load a [`Program`], run it, and read its [`Results`] one [`Record`] at a time:
//!
//! ```
//! let program = msy::Program::from_text(
//!     "stock cod {
//!        ages = 1..15
//!        natural_mortality = 0.2
//!        length = von_bertalanffy(linf = 120 cm, k = 0.15, t0 = 0)
//!        weight = allometric(a = 1e-5 kg, b = 3, per = 1 cm)
//!        maturity = knife_edge(age = 4)
//!        recruitment = beverton_holt(r0 = 10 million fish, steepness = 0.75)
//!      }
//!      fleet trawl { selectivity = knife_edge(age = 3), f = 0.2 }
//!      equilibrium proxy { target spr = 40% }",
//! )?;
//! let results = program.run();
//! assert!(!results.failed());
//!
//! // For Beverton-Holt, depletion is (4h·SPR − (1 − h))/(5h − 1).
//! let depletion = results.records().find(|record| record.quantity == Some("depletion")).unwrap();
//! assert!((depletion.value.unwrap() - 0.95 / 2.75).abs() < 1e-9);
//! # Ok::<(), msy::Error>(())
//! ```

mod api;
mod cli;
mod compile;
mod diagnostic;
mod eval;
mod import;
mod input;
mod ir;
mod limits;
mod model;
mod numeric;
mod report;
mod results;
mod syntax;

pub use api::{Error, Program, Record, Results, Swept, format, import_advice, import_report};
#[doc(hidden)]
pub use cli::command_line;
pub use results::Status;
