//! `table` and `plot`, checked against what their requests report.

mod axis;
mod decision_analysis;
mod figure;
mod gear;
mod goal;
mod headings;
mod places;
mod plot;
mod selection;
mod series;
mod table;
mod value;
mod view;

use self::decision_analysis::{source_name, usual_tables};
use self::goal::shared_goal;
use self::view::View;
use super::Compiler;
use super::declare::Settings;
use super::layout::Layout;
use crate::ir::{Dimension, Presentation, Question, Request};
use crate::syntax::tree::BlockKind;

/// `requests` are those that compiled. A table of any other is passed over, since its error is on
/// record.
pub fn presentation(compiler: &mut Compiler, requests: &[Request]) -> Presentation {
    let mut presentation = Presentation::default();

    for request in requests {
        presentation
            .goals
            .extend(shared_goal(request, &compiler.layout));
        presentation
            .analysed
            .extend(source_name(request, requests, &compiler.layout));
    }

    if !compiler.declared.derived.is_empty() {
        let reported = requests
            .iter()
            .map(|request| as_reported(request, &compiler.layout));
        let reported: Vec<_> = reported.collect();
        add_views(&mut presentation, compiler, &reported);
    }

    presentation
}

fn add_views(presentation: &mut Presentation, compiler: &mut Compiler, requests: &[Request]) {
    for block in &compiler.declared.derived {
        let known: &[_] = match block.kind {
            BlockKind::Table => &table::SETTINGS,
            BlockKind::Plot => &plot::SETTINGS,
            _ => continue,
        };

        let settings = Settings::read(block, known, |_| false, &mut compiler.reporter);
        let mut view = View {
            compiler,
            settings,
            all: requests,
            from: Vec::new(),
        };

        match block.kind {
            BlockKind::Table => presentation.tables.extend(view.table().ok()),
            _ => presentation.plots.extend(view.plot().ok()),
        }
    }

    for request in requests {
        let usual = usual_tables(request, &presentation.tables);
        presentation.tables.extend(usual);
    }
}

/// A yield curve gains its points only as it is run.
fn as_reported(request: &Request, layout: &Layout) -> Request {
    let points = layout
        .tasks_of(request)
        .filter_map(|task| match task.question {
            Question::YieldCurve { points, .. } => Some(points),
            _ => None,
        });

    let mut request = request.clone();
    request
        .dimensions
        .extend(points.max().map(Dimension::of_points));
    request
}
