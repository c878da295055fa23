//! The report with what makes it live: a banner for errors, and the script that reloads it.

use std::hash::{DefaultHasher, Hash, Hasher};

use maud::{Markup, PreEscaped, html};

const BLANK_REPORT: &str = "<!DOCTYPE html><html lang=\"en\"><head><meta charset=\"utf-8\">\
    <title>msy watch</title></head><body><p>There are no results yet.</p></body></html>";

const BANNER_STYLE: &str = "position:fixed;left:0;right:0;bottom:0;z-index:9;max-height:45vh;\
    overflow:auto;margin:0;padding:.6em 1em;background:#fff3cd;color:#222;\
    border-top:4px solid #d55e00;font:15px sans-serif";

pub struct Page {
    pub html: String,
    /// The `ETag`, by which the page in the browser learns that there is a new one.
    pub version: String,
}

impl Page {
    pub fn new(report: Option<&str>, error: Option<&str>) -> Self {
        let mut hasher = DefaultHasher::new();
        (report, error).hash(&mut hasher);
        let version = format!("\"{:x}\"", hasher.finish());

        let additions = html! {
            @if let Some(error) = error {
                (error_banner(error, report.is_some()))
            }
            p #msy-stopped hidden style=(BANNER_STYLE) {
                "msy watch has stopped, so this page no longer follows the files."
            }
            script data-version=(version) { (PreEscaped(include_str!("live.js"))) }
        };

        let report = report.unwrap_or(BLANK_REPORT);
        let end_of_body = report.rfind("</body>").unwrap_or(report.len());
        let (before, after) = report.split_at(end_of_body);
        let html = [before, &additions.0, after].concat();

        Self { html, version }
    }
}

fn error_banner(error: &str, has_report: bool) -> Markup {
    let heading = if has_report {
        "Stale: these results are from before this error."
    } else {
        "Error"
    };

    html! {
        div #msy-stale role="alert" style=(BANNER_STYLE) {
            strong { (heading) }
            pre { (error) }
        }
    }
}
