//! `msy completions`

use clap_complete::Shell;

use super::failure::{Exit, Outcome};
use super::output;

/// Print a script that makes a shell complete msy's commands and options
#[derive(clap::Args)]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn execute(self, mut msy: clap::Command) -> Outcome {
        // Gathered first, since clap panics where it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut msy, "msy", &mut script);

        output::print_with(|output| output.write_all(&script))?;
        Ok(Exit::Done)
    }
}
