//! Serving the live page to a browser on this computer alone.

use std::net::Ipv4Addr;
use std::sync::{Arc, Mutex, PoisonError};
use std::{future, io, thread};

use hyper::body::Incoming;
use hyper::header::{self, HeaderName};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode, http};
use hyper_util::rt::TokioIo;
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::{self, Runtime};

use super::page::Page;
use crate::cli::failure::Failure;

type SharedPage = Arc<Mutex<Page>>;

pub struct Server {
    port: u16,
    page: SharedPage,
    /// The last good one.
    report: Option<String>,
}

impl Server {
    /// Port 0 takes any that is free.
    pub fn start(port: u16) -> Result<Self, Failure> {
        let (runtime, listener) = listen(port)
            .map_err(|error| Failure::input(format!("cannot serve on port {port}: {error}")))?;

        let server = Self {
            port: listener.local_addr().map_or(port, |address| address.port()),
            page: Arc::new(Mutex::new(Page::new(None, None))),
            report: None,
        };

        let page = Arc::clone(&server.page);
        thread::Builder::new()
            .spawn(move || runtime.block_on(accept(listener, page)))
            .map_err(Failure::no_thread)?;

        Ok(server)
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
        *self.page.lock().unwrap_or_else(PoisonError::into_inner) = page;
    }
}

fn listen(port: u16) -> io::Result<(Runtime, TcpListener)> {
    let runtime = runtime::Builder::new_current_thread().enable_io().build()?;
    let listener = runtime.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, port)))?;

    Ok((runtime, listener))
}

/// Each connection has a task of its own, so that a tab that has stopped reading holds up no other.
async fn accept(listener: TcpListener, page: SharedPage) {
    while let Ok((stream, _)) = listener.accept().await {
        tokio::spawn(serve(stream, Arc::clone(&page)));
    }
}

async fn serve(stream: TcpStream, page: SharedPage) -> hyper::Result<()> {
    let service = service_fn(|request| {
        let page = page.lock().unwrap_or_else(PoisonError::into_inner);
        future::ready(answer(&request, &page))
    });

    http1::Builder::new()
        .half_close(true)
        .serve_connection(TokioIo::new(stream), service)
        .await
}

fn answer(request: &Request<Incoming>, page: &Page) -> http::Result<Response<String>> {
    if !header_of(request, header::HOST).is_some_and(is_this_computer) {
        let advice = "Open this page as 127.0.0.1 or localhost.";
        return refusal(StatusCode::FORBIDDEN, advice);
    }
    if request.uri().host().is_some() || request.uri().path() != "/" {
        return refusal(StatusCode::NOT_FOUND, "There is only the report, at /.");
    }
    if !matches!(*request.method(), Method::GET | Method::HEAD) {
        let advice = "The report can only be read.";
        return refusal(StatusCode::METHOD_NOT_ALLOWED, advice);
    }

    let response = response_of("text/html").header(header::ETAG, &page.version);
    if header_of(request, header::IF_NONE_MATCH) == Some(&page.version) {
        return response.status(StatusCode::NOT_MODIFIED).body("".into());
    }

    response.body(page.html.clone())
}

fn header_of(request: &Request<Incoming>, name: HeaderName) -> Option<&str> {
    request.headers().get(name)?.to_str().ok()
}

fn refusal(status: StatusCode, advice: &str) -> http::Result<Response<String>> {
    response_of("text/plain").status(status).body(advice.into())
}

fn response_of(media_type: &str) -> http::response::Builder {
    Response::builder()
        .header(header::CONTENT_TYPE, format!("{media_type}; charset=utf-8"))
        .header(header::CACHE_CONTROL, "no-store")
        .header(header::X_FRAME_OPTIONS, "DENY")
}

/// Another site can point its own name at 127.0.0.1 to read the report, but the browser then sends
/// that name.
fn is_this_computer(host: &str) -> bool {
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.parse::<u16>().is_ok() => name,
        _ => host,
    };

    name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")
}
