//! The live refresh, in a real browser that is driven over WebDriver.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::{PATIENCE, Running, http, save_by_renaming};
use crate::support::Folder;

struct Browser {
    port: u16,
    session: String,
    _driver: Running,
}

impl Browser {
    fn start() -> Self {
        let driver = Command::new("chromedriver")
            .arg("--port=0")
            .stdout(Stdio::piped())
            .spawn();
        let mut driver = driver.expect("chromedriver must be on the PATH");
        let stream = driver.stdout.take().unwrap();
        let driver = Running::new(driver, stream);
        let port = driver.port_after("started successfully on port ");
        let mut browser = Self {
            port,
            session: "/session".into(),
            _driver: driver,
        };

        let mut flags = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-sync",
            "--disable-background-networking",
            "--disable-component-update",
            "--window-size=1000,600",
        ];

        // Chromium will not start as root with its sandbox.
        let user = Command::new("id").arg("-u").output();
        if user.is_ok_and(|id| id.stdout == b"0\n") {
            flags.push("--no-sandbox");
        }

        let wanted = json!({ "alwaysMatch": { "goog:chromeOptions": { "args": flags } } });
        let session = browser.post("", json!({ "capabilities": wanted }));
        browser.session = format!("/session/{}", session["sessionId"].as_str().unwrap());
        browser
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let (status, answer) = http::request(
            self.port,
            &format!("POST {}{path}", self.session),
            "localhost",
            &body.to_string(),
        );
        assert_eq!(status, 200, "{answer}");
        serde_json::from_str::<Value>(&answer).unwrap()["value"].take()
    }

    fn script(&self, script: &str) -> Value {
        self.post("/execute/sync", json!({ "script": script, "args": [] }))
    }

    /// The page's visible text, once it holds `words`.
    fn wait_for(&self, words: &str) -> String {
        let started = Instant::now();
        loop {
            let text = self.script("return document.body.innerText").to_string();
            if text.contains(words) {
                return text;
            }
            assert!(started.elapsed() < PATIENCE, "no {words:?} in {text}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        http::request(
            self.port,
            &format!("DELETE {}", self.session),
            "localhost",
            "",
        );
    }
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_page_follows_saves_and_keeps_its_place() {
    let source = |name: &str| format!("calculation {name} {{ sweep x = 1..60, let y = 2 * x }}");
    let folder = Folder::new().file("main.msy", source("first_try"));
    let watch = Running::watch(&folder, &["--serve"]);
    let port = watch.port_after("http://127.0.0.1:");
    let browser = Browser::start();
    browser.post(
        "/url",
        json!({ "url": format!("http://127.0.0.1:{port}/") }),
    );
    browser.wait_for("first_try");
    browser.script("window.scrollTo({ top: 300, behavior: 'instant' })");

    save_by_renaming(&folder, "main.msy", "calculation {");
    assert!(browser.wait_for("Stale").contains("first_try"));
    save_by_renaming(&folder, "main.msy", &source("second_try"));
    assert!(!browser.wait_for("second_try").contains("Stale"));
    assert_eq!(browser.script("return window.scrollY"), 300);

    drop(watch);
    browser.wait_for("has stopped");
}
