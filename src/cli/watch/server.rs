//! The report as a live page, for a browser on this computer alone.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::net::Ipv4Addr;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use maud::{PreEscaped, html};
use tiny_http::{Header, Method, Request, Response};

use crate::cli::Failure;

const BLANK_REPORT: &str = "<!DOCTYPE html><html lang=\"en\"><head><meta charset=\"utf-8\"><title>msy watch</title></head>\
    <body><p>There are no results yet.</p></body></html>";

const BANNER_STYLE: &str = "position:fixed;left:0;right:0;bottom:0;z-index:9;max-height:45vh;overflow:auto;margin:0;\
    padding:.6em 1em;background:#fff3cd;color:#222;border-top:4px solid #d55e00;font:15px sans-serif";

pub struct Server {
    port: u16,
    page: Arc<Mutex<Arc<Page>>>,
    /// The last good one.
    report: Option<String>,
}

struct Page {
    html: String,
    /// The `ETag`, by which the page in the browser learns that there is a new one.
    version: String,
}

impl Server {
    /// Port 0 takes any that is free.
    pub fn start(port: u16) -> Result<Self, Failure> {
        let server = tiny_http::Server::http((Ipv4Addr::LOCALHOST, port))
            .map_err(|error| Failure::input(format!("cannot serve on port {port}: {error}")))?;
        let port = server
            .server_addr()
            .to_ip()
            .map_or(port, |address| address.port());
        let page = Arc::new(Mutex::new(Arc::new(Page::new(None, None))));
        let shared = Arc::clone(&page);
        let serve = move || {
            for request in server.incoming_requests() {
                let page = Arc::clone(&shared.lock().unwrap_or_else(PoisonError::into_inner));
                // On a thread of its own, so that a tab that has stopped reading holds up no other.
                let _ = thread::Builder::new().spawn(move || answer(request, &page));
            }
        };
        thread::Builder::new()
            .spawn(serve)
            .map_err(Failure::no_thread)?;
        Ok(Self {
            port,
            page,
            report: None,
        })
    }

    pub fn address(&self) -> String {
        format!("The report is at http://127.0.0.1:{}/", self.port)
    }

    pub fn show(&mut self, report: String) {
        self.report = Some(report);
        self.publish(None);
    }

    pub fn show_error(&self, error: &str) {
        self.publish(Some(error));
    }

    fn publish(&self, error: Option<&str>) {
        let page = Page::new(self.report.as_deref(), error);
        *self.page.lock().unwrap_or_else(PoisonError::into_inner) = Arc::new(page);
    }
}

impl Page {
    fn new(report: Option<&str>, error: Option<&str>) -> Self {
        let mut hasher = DefaultHasher::new();
        (report, error).hash(&mut hasher);
        let version = format!("\"{:x}\"", hasher.finish());
        let additions = html! {
            @if let Some(error) = error {
                div #msy-stale role="alert" style=(BANNER_STYLE) {
                    strong {
                        @if report.is_some() { "Stale: these results are from before this error." } @else { "Error" }
                    }
                    pre { (error) }
                }
            }
            p #msy-stopped hidden style=(BANNER_STYLE) { "msy watch has stopped, so this page no longer follows the files." }
            script data-version=(version) { (PreEscaped(include_str!("live.js"))) }
        };
        let report = report.unwrap_or(BLANK_REPORT);
        let (before, after) = report.split_at(report.rfind("</body>").unwrap_or(report.len()));
        Self {
            html: [before, &additions.0, after].concat(),
            version,
        }
    }
}

fn answer(request: Request, page: &Page) {
    let header = |name: &'static str| {
        request
            .headers()
            .iter()
            .find(|header| header.field.equiv(name))
            .map(|header| header.value.as_str())
    };
    let (status, kind, body) = match request.method() {
        _ if !header("Host").is_some_and(is_this_computer) => (
            403,
            "text/plain",
            "Open this page as 127.0.0.1 or localhost.",
        ),
        _ if request.url().split('?').next() != Some("/") => {
            (404, "text/plain", "There is only the report, at /.")
        }
        Method::Get | Method::Head if header("If-None-Match") == Some(&page.version) => {
            (304, "text/html", "")
        }
        Method::Get | Method::Head => (200, "text/html", page.html.as_str()),
        _ => (405, "text/plain", "The report can only be read."),
    };
    let mut response = Response::from_data(body)
        .with_status_code(status)
        .with_chunked_threshold(usize::MAX);
    let kind = format!("{kind}; charset=utf-8");
    let version = (status < 400).then_some(("ETag", page.version.as_str()));
    let headers = [
        ("Content-Type", kind.as_str()),
        ("Cache-Control", "no-store"),
        ("X-Frame-Options", "DENY"),
    ];
    for header in headers
        .into_iter()
        .chain(version)
        .filter_map(|(name, value)| Header::from_bytes(name, value).ok())
    {
        response.add_header(header);
    }
    let _ = request.respond(response);
}

/// Another site can point its own name at 127.0.0.1 to read the report, but the browser then sends that name.
fn is_this_computer(host: &str) -> bool {
    let name = host
        .rsplit_once(':')
        .filter(|(_, port)| port.parse::<u16>().is_ok())
        .map_or(host, |(name, _)| name);
    name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")
}
