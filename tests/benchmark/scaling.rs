//! Time and memory at ten times the size, in each direction that a job can grow.

use crate::process::{print_heading, text_cost};

#[derive(Clone, Copy)]
struct Job {
    years: usize,
    fleets: usize,
    ages: usize,
    swept_values: usize,
    /// Zero is a deterministic run.
    replicates: usize,
    /// Lines of `let` that nothing uses.
    padding: usize,
}

const BASE: Job = Job {
    years: 50,
    fleets: 10,
    ages: 40,
    swept_values: 1000,
    replicates: 0,
    padding: 0,
};
const REPLICATED: Job = Job {
    swept_values: 1,
    replicates: 5000,
    ..BASE
};
const PADDED: Job = Job {
    swept_values: 1,
    padding: 5000,
    ..BASE
};

pub fn report() {
    print_heading("ten times the | from | time | peak memory | then time | and memory");
    scale("years", BASE, |job| &mut job.years);
    scale("fleets", BASE, |job| &mut job.fleets);
    scale("ages", BASE, |job| &mut job.ages);
    scale("swept values", BASE, |job| &mut job.swept_values);
    scale("replicates", REPLICATED, |job| &mut job.replicates);
    scale("lines in the file", PADDED, |job| &mut job.padding);
}

fn scale(name: &str, mut job: Job, size: fn(&mut Job) -> &mut usize) {
    let from = *size(&mut job);
    let small = text_cost(&job.text(), 5);

    *size(&mut job) *= 10;
    let large = text_cost(&job.text(), 5);

    let time = large.seconds / small.seconds;
    let memory = large.mebibytes / small.mebibytes;
    println!("| {name} | {from} | {small} | × {time:.1} | × {memory:.1} |");
}

impl Job {
    fn text(self) -> String {
        let mut text = self.stock();

        for fleet in 0..self.fleets {
            let selectivity = format!("logistic(a50 = {}, a95 = 6)", 2 + fleet % 3);
            text += &format!("fleet boat{fleet} {{ selectivity = {selectivity}, f = 0.01 }}\n");
        }
        for line in 0..self.padding {
            text += &format!("let unused{line} = [{line} 2 3 4 5 6 7 8] t  # a comment\n");
        }

        text + &self.projection()
    }

    fn stock(self) -> String {
        format!(
            "stock s {{
               ages = 1..{}, natural_mortality = 0.2, maturity = knife_edge(age = 4)
               length = von_bertalanffy(linf = 80 cm, k = 0.2, t0 = 0)
               weight = allometric(a = 1e-5 kg, b = 3, per = 1 cm)
               recruitment = beverton_holt(r0 = 1 million fish, steepness = 0.75)
             }}\n",
            self.ages
        )
    }

    /// Each year solves a catch and an allocation.
    fn projection(self) -> String {
        let even = self.every_other_fleet(0);
        let odd = self.every_other_fleet(1);
        let noise = match self.replicates {
            0 => String::new(),
            count => format!("replicates = {count}, deviations = lognormal(sigma = 0.4)"),
        };

        format!(
            "group even = [{even}]
             group odd = [{odd}]
             scenario shares {{ allocate landings {{ even = 40%, odd = 60% }} }}
             projection p {{
               sweep step = 1..{}
               years = 1..{}, hold landings = 100 t + step * 1 kg, keep = [depletion]
               {noise}
             }}\n",
            self.swept_values, self.years
        )
    }

    fn every_other_fleet(self, first: usize) -> String {
        let fleets = (first..self.fleets).step_by(2);
        let names: Vec<_> = fleets.map(|fleet| format!("boat{fleet}")).collect();
        names.join(", ")
    }
}
