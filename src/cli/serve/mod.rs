//! `simeq serve`: the playground's server. The page itself is in `playground/`.

mod http;

use std::io::{self, IsTerminal};
use std::net::{Ipv4Addr, TcpListener};
use std::process::{Command, Stdio};
use std::thread;

use serde_json::{Value, json};

use super::child::{Allowance, Workers};
use super::error::cause;
use super::{Error, Result, Status, TimeoutFlag, corpus, output};
use crate::api::Request;
use http::Response;

const DEFAULT_PORT: u16 = 7460;

/// How many requests are served at once, and so how many children can be alive.
const CONNECTIONS: usize = 16;

/// Each file of the page, with its address and its media type.
const FILES: [(&str, &str, &str); 4] = [
    (
        "/",
        "text/html",
        include_str!("../../../playground/index.html"),
    ),
    (
        "/style.css",
        "text/css",
        include_str!("../../../playground/style.css"),
    ),
    (
        "/playground.js",
        "text/javascript",
        include_str!("../../../playground/dist/playground.js"),
    ),
    (
        "/licenses.txt",
        "text/plain",
        include_str!("../../../playground/dist/licenses.txt"),
    ),
];

/// Open the playground: two editors, a debugger and the checker in a browser
///
/// It needs no network, listens on 127.0.0.1 only, and reads no files. The limits on time and
/// memory hold for each request.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The port to listen on, or 0 for any [default: 7460 if it is free]
    #[arg(long)]
    port: Option<u16>,

    /// Only print the address, and start no browser
    #[arg(long)]
    no_open: bool,

    #[command(flatten)]
    allowance: Allowance,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let workers = Workers::new("serve", self.allowance)?;
        let listener = listen(self.port)?;
        let address = format!("http://{}/", listener.local_addr()?);
        output::line(&address)?;
        output::note("the playground is at that address until you press Ctrl-C");
        thread::scope(|scope| {
            for _ in 0..CONNECTIONS {
                scope.spawn(|| serve(&listener, &workers, self.allowance.time));
            }
            if !self.no_open && io::stdout().is_terminal() {
                open_browser(&address);
            }
        });
        Ok(Status::Success)
    }
}

fn listen(port: Option<u16>) -> Result<TcpListener> {
    let bind = |port: u16| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = match port {
        Some(port) => bind(port),
        None => bind(DEFAULT_PORT).or_else(|_| bind(0)),
    };
    listener.map_err(|error| {
        let (port, cause) = (port.unwrap_or(DEFAULT_PORT), cause(&error));
        Error::bad_input(format!(
            "cannot listen on port {port}: {cause}; choose another with --port"
        ))
    })
}

fn serve(listener: &TcpListener, workers: &Workers, time: TimeoutFlag) {
    for stream in listener.incoming().flatten() {
        // A connection that breaks concerns nobody else.
        let _ = http::exchange(&stream, |request| respond(&request, workers, time));
    }
}

fn respond(request: &http::Request, workers: &Workers, time: TimeoutFlag) -> Response {
    let json = |value: Value| Response::ok("application/json", value.to_string());
    let file = FILES.iter().find(|(path, ..)| *path == request.path);
    match (request.method.as_str(), request.path.as_str(), file) {
        ("GET" | "HEAD", _, Some(&(_, media_type, text))) => Response::ok(media_type, text),
        ("GET" | "HEAD", "/examples.json", _) => json(json!(corpus::EXAMPLES)),
        ("POST", "/api", _) => match serde_json::from_slice::<Request>(&request.body) {
            Ok(job) => json(
                // A timeout that the server was given is the most that the page can have.
                workers
                    .within(job.timeout().map_or(time.duration(), |asked| {
                        time.given().map_or(asked, |most| asked.min(most))
                    }))
                    .ask(&job)
                    .unwrap_or_else(|failure| json!({"error": format!("unknown: {failure}")})),
            ),
            Err(error) => Response::bad_request(error),
        },
        _ => Response::refusal("404 Not Found", "the playground has no such page"),
    }
}

/// The address has been printed, so it is no matter if there is no browser.
fn open_browser(address: &str) {
    let opener = if cfg!(target_os = "macos") {
        "open"
    } else {
        "xdg-open"
    };
    let _ = Command::new(opener)
        .arg(address)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status();
}
