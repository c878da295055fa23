//! `msy explain`

use std::path::PathBuf;

use super::job::{self, Overrides};
use super::{Exit, Failure, Outcome, output, terminal};
use crate::input::Disk;
use crate::report;

/// Show what each fleet does in each span of years, and which line decided it
#[derive(clap::Args)]
pub struct Explain {
    /// The .msy file
    file: PathBuf,

    /// The scenario to explain; may be repeated [default: all]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    scenario: Vec<String>,

    #[command(flatten)]
    overrides: Overrides,
}

impl Explain {
    pub fn execute(self) -> Outcome {
        let compiled = job::compile(&self.file, &self.overrides.set, &Disk)?;
        terminal::show(&compiled.warnings, &compiled.sources);
        let all = &compiled.program.scenarios;
        if all.is_empty() {
            return Err(Failure::input(format!(
                "{} has no fleets, so there is nothing to explain",
                self.file.display()
            )));
        }
        let named = |typed: &String| {
            let found = all
                .iter()
                .find(|scenario| scenario.name.to_lowercase() == typed.to_lowercase());
            found.ok_or_else(|| {
                job::unknown(
                    "scenario",
                    typed,
                    all.iter().map(|scenario| scenario.name.as_str()),
                )
            })
        };
        let chosen: Vec<_> = if self.scenario.is_empty() {
            all.iter().collect()
        } else {
            self.scenario.iter().map(named).collect::<Result<_, _>>()?
        };
        let texts: Vec<_> = chosen
            .into_iter()
            .map(|scenario| report::explain(scenario, &compiled.sources))
            .collect();
        output::print(&texts.join("\n"))?;
        Ok(Exit::Done)
    }
}
