//! From the syntax tree to the checked program, with every input error that can be known before a
//! run.
//!
//! [`load`] reads the files and [`declare`] sorts their statements by name. The rest is worked out
//! on demand by the [`Compiler`]: a request needs a scenario, which needs the stock, whose settings
//! are expressions, which may need another request. [`memo`] caches each of these by the swept
//! values that it read.

mod assumptions;
mod bindings;
mod budget;
mod check;
mod compiler;
mod decision_analysis;
mod declare;
mod expect;
mod expression;
mod layout;
mod load;
mod memo;
mod presentation;
mod reporter;
mod request;
mod scenario;
mod scope;
mod stock;
mod sweeps;
mod tables;
#[cfg(test)]
mod tests;
mod tree;
mod value;
mod warnings;
mod weights;
mod words;

use std::path::Path;

use self::compiler::Compiler;
use self::declare::Declarations;
pub use self::declare::reserved_as;
use self::reporter::{Checked, Reporter};
use crate::diagnostic::{Diagnostic, Sources};
use crate::input::Files;
use crate::ir::Program;

pub struct Compiled {
    pub sources: Sources,
    /// Errors and warnings, in the order of the files.
    pub diagnostics: Vec<Diagnostic>,
    /// None where there is an error.
    pub program: Option<Program>,
}

/// Compiles the file at `path`. Each of `settings` is a `name=value` for a `let` or a `sweep`.
pub fn compile(path: &Path, files: &dyn Files, settings: &[String]) -> Compiled {
    let (loaded, diagnostics) = load::load(path, files, settings);

    let mut reporter = Reporter::new(&loaded.sources);
    for diagnostic in diagnostics {
        reporter.report(diagnostic);
    }

    let declared = Declarations::read(&loaded, &mut reporter);
    let mut compiler = Compiler::new(&declared, &loaded, files, reporter);
    let program = program(&mut compiler);

    let mut reporter = compiler.reporter;
    if program.is_err() && !reporter.has_errors() {
        let error = Diagnostic::error("this file cannot be compiled");
        reporter.report(error.help("this is a fault in msy; please report it"));
    }

    Compiled {
        program: program.ok().filter(|_| !reporter.has_errors()),
        diagnostics: reporter.in_order(),
        sources: loaded.sources,
    }
}

/// Each stage runs whatever came of those before it, so that all independent errors are found.
fn program(compiler: &mut Compiler) -> Checked<Program> {
    let mut requests = Vec::new();
    let laid_out = request::lay_out(compiler).map(|all| requests = all);
    let analyses = decision_analysis::lay_out(compiler, &mut requests);
    let expectations = expect::expectations(compiler);
    let scenarios = check::check_declarations(compiler);

    for (index, request) in requests.iter_mut().enumerate() {
        request.outputs = compiler.layout.outputs(index)?.list().to_vec();
    }

    let presentation = presentation::presentation(compiler, &requests);
    compiler
        .warnings()
        .check_names_under_other_stocks(&requests);
    compiler.warnings().warn_of_doubts();

    laid_out.and(analyses)?;
    request::check_run_size(&compiler.layout, &requests).or_else(|error| compiler.stop(error))?;

    let declared = compiler.declared;
    let tables = compiler.tables.take_assumptions();
    Ok(Program {
        stock: declared
            .stock
            .as_ref()
            .map(|stock| stock.name().text.clone()),
        input_hash: compiler.tables.input_hash(),
        cases: compiler.layout.take_cases(),
        requests,
        expectations: expectations?,
        scenarios: scenarios?,
        presentation,
        assumptions: assumptions::assumptions(&compiler.loaded.entries, declared, tables),
    })
}
