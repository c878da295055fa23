//! The stock's `history`: what the assessment estimated before the start.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, each, error, suggestion, warning};
use crate::compile::value::{Key, Located, Unit, Value};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Domain, Formula, Part, Quantity};
use crate::model::Fate;
use crate::syntax::tree::Name;

const EXAMPLE: &str = "write it as in `history = { ssb = { 2023 = 900 t, 2024 = 850 t } }`";

/// A quantity of one part of the fishery, or a `let`, in past years.
pub struct PastSeries {
    /// In lower case.
    pub name: String,
    pub part: Part,
    pub unit: Unit,
    pub values: BTreeMap<i32, PastValue>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct PastValue {
    pub number: f64,
    span: Span,
    /// Of the list that it stands in, or else its own.
    list: Span,
}

impl PastSeries {
    /// A list has one unit, and a fishery's first years may be as small as any slip in it.
    fn greatest_of_each_list(&self) -> Vec<PastValue> {
        let values: Vec<PastValue> = self.values.values().copied().collect();
        let lists = values.chunk_by(|a, b| a.list == b.list);

        lists
            .filter_map(|list| {
                list.iter()
                    .copied()
                    .max_by(|a, b| a.number.total_cmp(&b.number))
            })
            .collect()
    }
}

#[derive(Default)]
pub struct StockHistory(pub Vec<PastSeries>);

impl StockHistory {
    /// Under the present scenario. It does not need the stock to be built, so the stock's other
    /// settings may use it.
    pub fn of(compiler: &mut Compiler) -> Checked<Rc<Self>> {
        compiler.memoized(
            |compiler| &mut compiler.stock_cache.histories,
            (),
            |compiler| {
                let mut reader = Reader {
                    compiler,
                    history: Self::default(),
                };
                reader.read()?;
                Ok(Rc::new(reader.history))
            },
        )
    }

    pub fn series(&self, name: &str, part: &Part) -> Option<&PastSeries> {
        let mut all = self.0.iter();

        all.find(|series| series.name == name && series.part == *part)
    }

    pub fn value(&self, quantity: Quantity, part: &Part, year: i32) -> Option<f64> {
        let series = self.series(quantity.name(), part)?;

        Some(series.values.get(&year)?.number)
    }

    /// One population's recruits come of its total, which may therefore be divided in any way.
    pub fn ssb_by_area(&self, year: i32, areas: usize) -> Option<Vec<f64>> {
        let by_area = (0..areas).map(|area| self.value(Quantity::Ssb, &Part::Area(area), year));

        by_area.collect::<Option<_>>().or_else(|| {
            let total = self.value(Quantity::Ssb, &Part::Total, year)?;
            Some(vec![total / areas as f64; areas])
        })
    }

    /// Against the stock that it describes.
    pub fn check(compiler: &mut Compiler) -> Checked<()> {
        let history = Self::of(compiler)?;

        for series in history.0.iter().filter(|own| own.part == Part::Total) {
            if let Some(quantity) = Quantity::named(&series.name) {
                for value in series.greatest_of_each_list() {
                    compiler.check_amount(quantity, &Formula::Constant(value.number), value.span);
                }
            }
        }

        history.warn_of_later_years(compiler)?;

        let Some(ssb) = history.series("ssb", &Part::Total) else {
            return Ok(());
        };
        let (fishery, _) = compiler.undated_stock(|stock| stock.undated_fishery())?;
        let areas = (0..fishery.structure().areas).map(Part::Area);
        let lacks_an_area = |&year: &i32| {
            let mut values = (areas.clone()).map(|area| history.value(Quantity::Ssb, &area, year));
            values.any(|value| value.is_none())
        };

        if fishery.populations.len() > 1 && ssb.values.keys().any(lacks_an_area) {
            let message = "separate populations each need their own SSB";
            let error = error(message, ssb.span, "has a total");
            return compiler.fail(error.help("give a map by area for each year"));
        }

        Ok(())
    }

    /// A list that runs past the start most often begins in the wrong year.
    fn warn_of_later_years(&self, compiler: &mut Compiler) -> Checked<()> {
        let Some(start) = compiler.start_year()? else {
            return Ok(());
        };

        for series in &self.0 {
            if let Some((year, value)) = series.values.range(start..).next() {
                let message =
                    format!("this is the value for {year}, and the stock starts in {start}");
                let help = "a projection reads the history only before its first year; a list runs on from its year";
                compiler.warn(warning(Warning::NoEffect, message, value.span, "").help(help));
            }
        }
        Ok(())
    }
}

struct Reader<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    history: StockHistory,
}

/// What one entry of the history is about.
struct Subject<'n> {
    name: &'n Name,
    /// None for a `let`.
    quantity: Option<Quantity>,
    span: Span,
}

impl Reader<'_, '_> {
    fn read(&mut self) -> Checked<()> {
        let Some(written) = self.compiler.undated_setting("history")? else {
            return Ok(());
        };

        let entries = match &written.value {
            Value::Map(entries) if !written.value.is_by_year() => entries,
            _ => return (self.compiler).mismatch(&written, "a map by quantity", Some(EXAMPLE)),
        };

        each(entries.iter().map(|(key, by_year)| {
            let subject = self.subject(key.word().ok_or(Reported)?, by_year.span)?;
            self.read_years(&subject, by_year)
        }))?;
        Ok(())
    }

    fn subject<'n>(&mut self, name: &'n Name, span: Span) -> Checked<Subject<'n>> {
        let requests = &self.compiler.declared.requests;
        let lets = requests.iter().flat_map(|request| &request.lets);
        let is_a_let = lets.clone().any(|own| own.name.key == name.key);
        let quantity = Quantity::named(&name.key).filter(|_| !is_a_let);

        if is_a_let || quantity.is_some() {
            return Ok(Subject {
                name,
                quantity,
                span,
            });
        }

        let mut known: Vec<&str> = lets.map(|own| own.name.text.as_str()).collect();
        for quantity in Quantity::names() {
            known.push(quantity);
        }

        let message = format!("`{}` is no quantity, and no `let` of a request", name.text);
        let help = suggestion(&name.key, known, "names that a history can have");
        self.compiler.fail(error(message, name.span, "").help(help))
    }

    /// A list runs on from its year.
    fn read_years(&mut self, subject: &Subject, by_year: &Located) -> Checked<()> {
        let entries = match &by_year.value {
            Value::Map(entries) if by_year.value.is_by_year() => entries,
            _ => return (self.compiler).mismatch(by_year, "a map by year", Some(EXAMPLE)),
        };

        each(entries.iter().map(|(key, values)| {
            let first = key.year().ok_or(Reported)?;
            self.read_from(subject, first, values)
        }))?;
        Ok(())
    }

    fn read_from(&mut self, subject: &Subject, first: i32, values: &Located) -> Checked<()> {
        let Value::Map(parts) = &values.value else {
            return self.add_run(subject, Part::Total, first, values);
        };

        let mut named = Vec::new();
        for (key, values) in parts.iter() {
            let part = self.part(subject, key, values.span)?;
            self.add_run(subject, part.clone(), first, values)?;
            named.push(part);
        }

        if let Some(quantity) = subject.quantity
            && self.make_up_the_total(quantity, &named)
        {
            self.add_totals(subject, quantity, &named, first, values.span)?;
        }
        Ok(())
    }

    fn part(&mut self, subject: &Subject, key: &Key, span: Span) -> Checked<Part> {
        let (Some(quantity), Some(name)) = (subject.quantity, key.word()) else {
            let message = "this must be one year's value, or a list for the years from it on";
            return self.compiler.fail(error(message, span, "").help(EXAMPLE));
        };

        let named = self.compiler.part(name)?;
        (self.compiler).check_part_has(quantity, Some(&named), name.span)?;
        Ok(named.part)
    }

    fn add_run(&mut self, subject: &Subject, part: Part, first: i32, run: &Located) -> Checked<()> {
        let name = format!("`{}`", subject.name.text);

        for (year, value) in (first..).zip(run.items()) {
            let wanted = self.wanted(subject, &name, value)?;
            let number = self.compiler.number(value, wanted)?;

            let span = value.span;
            self.add(
                subject,
                &part,
                wanted.unit,
                year,
                PastValue {
                    number,
                    span,
                    list: run.span,
                },
            )?;
        }
        Ok(())
    }

    /// A `let` has the unit of its first value.
    fn wanted<'n>(&mut self, of: &Subject, name: &'n str, value: &Located) -> Checked<Wanted<'n>> {
        if let Some(quantity) = of.quantity {
            let unit = self.compiler.quantity_unit(quantity, value.span)?;
            return Ok(Wanted::amount(name, unit));
        }

        let unit = match self.history.series(&of.name.key, &Part::Total) {
            Some(series) => series.unit,
            None => self.compiler.scalar(value)?.unit,
        };
        Ok(Wanted {
            name,
            unit,
            domain: Domain::Any,
        })
    }

    fn add(
        &mut self,
        of: &Subject,
        part: &Part,
        unit: Unit,
        year: i32,
        value: PastValue,
    ) -> Checked<()> {
        let all = &mut self.history.0;
        let is_own = |series: &PastSeries| series.name == of.name.key && series.part == *part;

        let index = all.iter().position(is_own).unwrap_or_else(|| {
            all.push(PastSeries {
                name: of.name.key.clone(),
                part: part.clone(),
                unit,
                values: BTreeMap::new(),
                span: of.span,
            });
            all.len() - 1
        });

        if all[index].values.insert(year, value).is_none() {
            return Ok(());
        }

        let message = format!("`{}` has two values for {year}", of.name.text);
        let help = "a list runs on from its year; shorten it, or take out the later key";
        self.compiler.fail(error(message, of.span, "").help(help))
    }

    /// Whether they are every area, or every fleet that has this catch, each once.
    fn make_up_the_total(&self, quantity: Quantity, parts: &[Part]) -> bool {
        let declared = self.compiler.declared;

        let mut areas = 0;
        let mut fleets = Vec::new();
        for part in parts {
            match part {
                Part::Total => return false,
                Part::Area(_) => areas += 1,
                Part::Fleets(own) => fleets.extend_from_slice(own),
            }
        }
        fleets.sort_unstable();

        let is_group = |name| areas == 0 && *fleets == *declared.built_in_group(name);
        let is_every_area = fleets.is_empty() && areas == declared.area_count();

        match quantity {
            Quantity::Catch(catch) if catch.fate == Fate::Landed && is_group("directed") => true,
            Quantity::Catch(_) => is_every_area || is_group("all"),
            Quantity::Ssb | Quantity::Biomass | Quantity::SummaryBiomass | Quantity::Recruits => {
                is_every_area
            }
            _ => false,
        }
    }

    /// In each year from `first` that all the parts have.
    fn add_totals(
        &mut self,
        subject: &Subject,
        quantity: Quantity,
        parts: &[Part],
        first: i32,
        span: Span,
    ) -> Checked<()> {
        let unit = self.compiler.quantity_unit(quantity, subject.span)?;

        for year in first.. {
            let values = (parts.iter()).map(|part| self.history.value(quantity, part, year));
            let Some(number) = values.sum() else {
                break;
            };

            self.add(
                subject,
                &Part::Total,
                unit,
                year,
                PastValue {
                    number,
                    span,
                    list: span,
                },
            )?;
        }
        Ok(())
    }
}
