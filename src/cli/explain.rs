//! `msy explain`

use std::path::PathBuf;

use super::failure::{Exit, Failure, Outcome};
use super::job::{self, Overrides};
use super::{output, terminal};
use crate::input::Disk;
use crate::ir::ScenarioOutline;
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

        let mut texts = Vec::new();
        for scenario in self.chosen(&compiled.program.scenarios)? {
            texts.push(report::explain(scenario, &compiled.sources));
        }

        output::print(&texts.join("\n"))?;
        Ok(Exit::Done)
    }

    fn chosen<'a>(&self, all: &'a [ScenarioOutline]) -> Result<Vec<&'a ScenarioOutline>, Failure> {
        if all.is_empty() {
            let file = self.file.display();
            let message = format!("{file} has no fleets, so there is nothing to explain");
            return Err(Failure::input(message));
        }
        if self.scenario.is_empty() {
            return Ok(all.iter().collect());
        }

        self.scenario.iter().map(|typed| find(typed, all)).collect()
    }
}

fn find<'a>(typed: &str, all: &'a [ScenarioOutline]) -> Result<&'a ScenarioOutline, Failure> {
    let key = typed.to_lowercase();
    let names = all.iter().map(|scenario| scenario.name.as_str());

    all.iter()
        .find(|scenario| scenario.name.to_lowercase() == key)
        .ok_or_else(|| job::unknown("scenario", typed, names))
}
