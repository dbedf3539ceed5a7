//! As much HTTP as the playground needs: one request a connection, limited in size and time.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

use crate::limit::Deadline;

const MAX_HEAD_BYTES: usize = 32 << 10;
const MAX_HEADERS: usize = 64;
const MAX_BODY_BYTES: usize = 1 << 20;
const TRANSFER_TIME: Duration = Duration::from_secs(10);
const LINGER_TIME: Duration = Duration::from_secs(1);

/// The page may load nothing from elsewhere and run no inline script. CodeMirror adds styles.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; \
    connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub(super) struct Request {
    pub method: String,
    /// Without the query.
    pub path: String,
    pub body: Vec<u8>,
}

pub(super) struct Response {
    status: &'static str,
    media_type: &'static str,
    body: String,
}

/// A connection on which all reading and writing ends at a deadline, however slowly bytes trickle.
struct Timed<'a> {
    stream: &'a TcpStream,
    deadline: Deadline,
}

/// Reads one request, and writes what `answer` makes of it.
pub(super) fn exchange(
    stream: &TcpStream,
    answer: impl FnOnce(Request) -> Response,
) -> io::Result<()> {
    let mut received = Vec::new();
    let response = match read(&mut Timed::new(stream, TRANSFER_TIME), &mut received)? {
        Ok(request) => answer(request),
        Err(refusal) => refusal,
    };
    let mut text = response.head();
    // Even a request that could not be parsed may show that it wants no body.
    if !received.trim_ascii_start().starts_with(b"HEAD ") {
        text += &response.body;
    }
    Timed::new(stream, TRANSFER_TIME).write_all(text.as_bytes())?;
    // Closing with a refused body unread would reset the connection, and lose the response.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut Timed::new(stream, LINGER_TIME), &mut io::sink()).map(drop)
}

impl Response {
    pub fn ok(media_type: &'static str, body: impl Into<String>) -> Self {
        Self {
            status: "200 OK",
            media_type,
            body: body.into(),
        }
    }

    pub fn refusal(status: &'static str, reason: impl Into<String>) -> Self {
        Self {
            status,
            ..Self::ok("text/plain", reason)
        }
    }

    pub fn bad_request(reason: impl ToString) -> Self {
        Self::refusal("400 Bad Request", reason.to_string())
    }

    fn head(&self) -> String {
        let Self {
            status,
            media_type,
            body,
        } = self;
        let length = body.len();
        format!(
            "HTTP/1.1 {status}\r\n\
             Content-Type: {media_type}; charset=utf-8\r\n\
             Content-Length: {length}\r\n\
             Content-Security-Policy: {POLICY}\r\n\
             X-Content-Type-Options: nosniff\r\n\
             Cache-Control: no-store\r\n\
             Connection: close\r\n\r\n"
        )
    }
}

fn read(connection: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<Result<Request, Response>> {
    loop {
        let mut chunk = [0; 4096];
        match connection.read(&mut chunk)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => bytes.extend_from_slice(&chunk[..count]),
        }
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        match head.parse(bytes) {
            Ok(httparse::Status::Complete(end)) => {
                return read_body(&head, bytes[end..].chain(connection));
            }
            Ok(httparse::Status::Partial) if bytes.len() < MAX_HEAD_BYTES => {}
            Ok(_) => return Ok(Err(Response::bad_request("the headers are too long"))),
            Err(error) => return Ok(Err(Response::bad_request(error))),
        }
    }
}

fn read_body(
    head: &httparse::Request,
    mut rest: impl Read,
) -> io::Result<Result<Request, Response>> {
    let mut body = match admit(head) {
        Ok(length) => vec![0; length],
        Err(refusal) => return Ok(Err(refusal)),
    };
    rest.read_exact(&mut body)?;
    let target = head.path.unwrap_or_default();
    Ok(Ok(Request {
        method: head.method.unwrap_or_default().to_owned(),
        path: target.split('?').next().unwrap_or(target).to_owned(),
        body,
    }))
}

/// The length of the body, if the request may be served.
fn admit(head: &httparse::Request) -> Result<usize, Response> {
    let values = |name: &str| -> Vec<_> {
        let named = head
            .headers
            .iter()
            .filter(|header| header.name.eq_ignore_ascii_case(name));
        named
            .map(|header| String::from_utf8_lossy(header.value).to_lowercase())
            .collect()
    };
    if !is_from_own_page(&values("host"), &values("origin")) {
        let reason = "the playground answers only its own page, at localhost or 127.0.0.1";
        return Err(Response::refusal("403 Forbidden", reason));
    }
    let length = match &values("content-length")[..] {
        [] => Some(0),
        [length] => length.parse().ok(),
        _ => None,
    };
    match length.filter(|_| values("transfer-encoding").is_empty()) {
        Some(length @ 0..=MAX_BODY_BYTES) => Ok(length),
        Some(_) => Err(Response::refusal(
            "413 Content Too Large",
            "the request is over the playground's size limit of 1 MiB; use the command line",
        )),
        None => Err(Response::bad_request("a body needs one Content-Length")),
    }
}

/// `Host` keeps out a site whose name resolves to loopback, and `Origin` every other site.
/// Any port will do, so that a forwarded one works.
fn is_from_own_page(hosts: &[String], origins: &[String]) -> bool {
    let [host] = hosts else { return false };
    let (name, port) = host.split_once(':').unwrap_or((host, "80"));
    matches!(name, "localhost" | "127.0.0.1")
        && port.parse::<u16>().is_ok()
        && origins
            .iter()
            .all(|origin| origin.strip_prefix("http://") == Some(host))
}

impl<'a> Timed<'a> {
    fn new(stream: &'a TcpStream, time: Duration) -> Self {
        Self {
            stream,
            deadline: Deadline::after(time),
        }
    }
}

// Setting a timeout of zero is an error, which ends the transfer when the deadline has passed.
impl Read for Timed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream
            .set_read_timeout(Some(self.deadline.remaining()))?;
        self.stream.read(buffer)
    }
}

impl Write for Timed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream
            .set_write_timeout(Some(self.deadline.remaining()))?;
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
