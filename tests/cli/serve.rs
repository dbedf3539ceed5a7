//! The playground's server. The page is tested in a browser, in `playground/tests/`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::Folder;

struct Server {
    process: Child,
    /// Such as `127.0.0.1:40000`.
    host: String,
    folder: Folder,
}

impl Server {
    fn start(timeout: &str) -> Self {
        let folder = Folder::with(&[("nearby.s", "Y <- 7")]);
        let mut command = folder.command();
        command.args(["serve", "--port", "0", "--timeout", timeout]);
        let mut process = command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut address = String::new();
        BufReader::new(process.stdout.take().unwrap())
            .read_line(&mut address)
            .unwrap();
        let host = address.split('/').nth(2).unwrap().to_owned();
        Self {
            process,
            host,
            folder,
        }
    }

    /// Sends a request as it stands, and gives the response's status and body.
    fn send(&self, request: &str) -> (u16, String) {
        let (head, body) = self.exchange(request);
        (head[9..12].parse().unwrap(), body)
    }

    fn exchange(&self, request: &str) -> (String, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        (head.to_owned(), body.to_owned())
    }

    fn get(&self, path: &str, more_headers: &str) -> u16 {
        self.send(&format!(
            "GET {path} HTTP/1.1\r\nHost: {}\r\n{more_headers}\r\n",
            self.host
        ))
        .0
    }

    fn post(&self, body: &str) -> (u16, String) {
        let (host, length) = (&self.host, body.len());
        self.send(&format!(
            "POST /api HTTP/1.1\r\nHost: {host}\r\nContent-Length: {length}\r\n\r\n{body}"
        ))
    }

    fn ask(&self, action: &str, text: &str, mut fields: Value) -> Value {
        fields["action"] = json!(action);
        fields["program"] = json!({"name": "A", "text": text});
        serde_json::from_str(&self.post(&fields.to_string()).1).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[test]
fn only_its_own_page_is_answered() {
    let server = Server::start("60");
    assert!(server.host.starts_with("127.0.0.1:"));
    assert_eq!(
        server.get("/", &format!("Origin: http://{}\r\n", server.host)),
        200
    );
    for origin in ["http://other.example", "null", "http://127.0.0.1:1"] {
        assert_eq!(
            server.get("/", &format!("Origin: {origin}\r\n")),
            403,
            "{origin}"
        );
    }
    for host in [
        "other.example",
        "localhost.example:80",
        "localhost:80@other.example",
        "",
    ] {
        assert_eq!(
            server
                .send(&format!("GET / HTTP/1.1\r\nHost: {host}\r\n\r\n"))
                .0,
            403,
            "{host}"
        );
    }
    assert_eq!(server.send("GET / HTTP/1.0\r\n\r\n").0, 403);
}

#[test]
fn no_file_is_read_for_a_request() {
    let server = Server::start("60");
    let path = server.folder.path("nearby.s");
    assert_eq!(
        (
            server.get("/nearby.s", ""),
            server.get(path.to_str().unwrap(), "")
        ),
        (404, 404)
    );
    for text in [
        "Y <- nearby(X)".to_owned(),
        format!("USE {path:?} AS f\nY <- f(X)"),
    ] {
        let answer = server.ask("run", &text, json!({"inputs": []}));
        assert!(answer["error"].is_string(), "{answer}");
    }
}

#[test]
fn a_bad_request_is_refused_and_the_next_is_served() {
    let server = Server::start("60");
    let _idle = TcpStream::connect(&server.host).unwrap();
    assert_eq!(server.get("/api", "Content-Length: 2000000\r\n"), 413);
    assert_eq!(
        server.get("/", &format!("Long: {}\r\n", "a".repeat(40_000))),
        400
    );
    assert_eq!(server.send("nonsense\r\n\r\n").0, 400);
    assert_eq!(server.post("{").0, 400);
    assert_eq!(
        server.ask("run", "Y <- X + 1", json!({"inputs": ["41"]}))["result"],
        "42"
    );
}

#[test]
fn a_request_ends_at_its_deadline() {
    let slow = "Z <- 3 ^ 900000\nWHILE Z != 1 DO\nZ <- Z / 2 + Z % 2 * (Z + 1)\nEND";
    let answer = Server::start("0.3").ask("run", slow, json!({"inputs": []}));
    assert!(answer.to_string().contains("--timeout"), "{answer}");
}

#[test]
fn the_debugger_moves_between_breakpoints_and_stops_at_the_ends() {
    let server = Server::start("60");
    let text = "LOOP X\nY <- pd(Y + 2)\nEND";
    let go = |kind: &str, step: u64| {
        let goal = json!({"kind": kind, "step": step, "breakpoints": [2]});
        server.ask("debug", text, json!({"inputs": ["2"], "goal": goal}))
    };
    let moves = [
        ("after", 0, 1),
        ("after", 1, 3),
        ("after", 3, 5),
        ("before", 5, 3),
        ("before", 1, 0),
    ];
    for (kind, from, to) in moves {
        assert_eq!(go(kind, from)["step"], to, "{kind} {from}");
    }
    assert_eq!(go("step", 2)["variables"], json!([["X1", "2"], ["Y", "1"]]));
    assert_eq!(go("step", 99)["ending"]["result"], "2");
}

#[test]
fn a_port_in_use_is_named() {
    let server = Server::start("60");
    let (_, port) = server.host.split_once(':').unwrap();
    server
        .folder
        .simeq(&format!("serve --port {port}"))
        .exits(2)
        .stderr_has(port);
}

#[test]
fn head_gets_the_headers_of_get_and_no_body() {
    let server = Server::start("60");
    for (path, more) in [
        ("/", ""),
        ("/playground.js", ""),
        ("/examples.json", ""),
        ("/api", ""),
        ("/absent", ""),
        ("/", "Origin: null\r\n"),
        ("/", "Content-Length: 99999999\r\n"),
        ("/", "not a header\r\n"),
    ] {
        let [get, head] = ["GET", "HEAD"].map(|method| {
            let host = &server.host;
            server.exchange(&format!(
                "{method} {path} HTTP/1.1\r\nHost: {host}\r\n{more}\r\n"
            ))
        });
        assert!(!get.1.is_empty());
        assert_eq!(head, (get.0, String::new()), "{path} {more}");
    }
}
