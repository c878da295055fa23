//! R data as text, and the arithmetic that the made-up assessments share.

pub const AGES: usize = 4;
pub type ByAge = [f64; AGES];

pub const FIRST_YEAR: i32 = 2016;
pub const YEARS: usize = 4;

pub const M: ByAge = [0.5, 0.3, 0.25, 0.25];
pub const KG: ByAge = [0.4, 1.1, 2.0, 3.2];
pub const MATURITY: ByAge = [0.0, 0.4, 0.9, 1.0];
pub const SPAWNING_TIME: f64 = 0.3;

/// To seven digits, as ADMB prints.
pub fn number(value: f64) -> String {
    format!("{value:.6e}")
}

pub fn vector(values: &[f64]) -> String {
    let numbers: Vec<_> = values.iter().copied().map(number).collect();
    format!("c({})", numbers.join(", "))
}

pub fn list(items: &[(&str, String)]) -> String {
    let items: Vec<_> = items
        .iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    format!("structure(list(\n{}))", items.join(",\n"))
}

pub fn numbers(items: &[(&str, f64)]) -> String {
    list(&Vec::from_iter(
        items.iter().map(|&(name, value)| (name, number(value))),
    ))
}

/// With a row for each year from the first.
pub fn matrix(rows: &[ByAge]) -> String {
    let columns = (0..AGES).flat_map(|age| rows.iter().map(move |row| row[age]));
    let years: Vec<_> = (FIRST_YEAR..)
        .take(rows.len())
        .map(|year| format!("\"{year}\""))
        .collect();

    format!(
        "structure({}, .Dim = c({}, {AGES}), .Dimnames = list(c({}), NULL))",
        vector(&Vec::from_iter(columns)),
        rows.len(),
        years.join(", ")
    )
}

pub fn every_year(row: ByAge) -> String {
    matrix(&[row; YEARS])
}

pub fn by_age(value: impl Fn(usize) -> f64) -> ByAge {
    std::array::from_fn(value)
}

pub fn highest(values: ByAge) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

/// Fish on 1 January, and the year's F at age.
#[derive(Clone, Copy)]
pub struct Year {
    pub numbers: ByAge,
    pub f: ByAge,
}

impl Year {
    /// Where that F has gone on for ever.
    pub fn steady(recruits: f64, f: ByAge) -> Self {
        let mut year = Self {
            numbers: [recruits; AGES],
            f,
        };
        for age in 1..AGES {
            year.numbers[age] = year.numbers[age - 1] * (-year.z()[age - 1]).exp();
        }

        year.numbers[AGES - 1] /= 1.0 - (-year.z()[AGES - 1]).exp();
        year
    }

    pub fn z(&self) -> ByAge {
        by_age(|age| M[age] + self.f[age])
    }

    /// In kg for each fish of `numbers`.
    pub fn ssb(&self) -> f64 {
        let alive = by_age(|age| self.numbers[age] * (-SPAWNING_TIME * self.z()[age]).exp());
        (0..AGES)
            .map(|age| alive[age] * MATURITY[age] * KG[age])
            .sum()
    }

    /// In numbers, for a part of the F.
    pub fn caught(&self, f: ByAge) -> ByAge {
        let z = self.z();
        by_age(|age| self.numbers[age] * f[age] / z[age] * (1.0 - (-z[age]).exp()))
    }

    pub fn catch(&self, f: ByAge, weight: ByAge) -> f64 {
        (0..AGES).map(|age| self.caught(f)[age] * weight[age]).sum()
    }

    pub fn next(&self, recruits: f64) -> ByAge {
        let [a, b, c, d] = by_age(|age| self.numbers[age] * (-self.z()[age]).exp());
        [recruits, a, b, c + d]
    }
}

pub fn spr(f: ByAge) -> f64 {
    Year::steady(1.0, f).ssb() / Year::steady(1.0, [0.0; AGES]).ssb()
}
