//! From the bytes of a file to its text.

use std::fmt;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits::MAX_FILE_BYTES;

/// Why a file's bytes are not a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// The file is past the size limit.
    TooLarge,
    /// The file holds bytes that no text does.
    Binary,
    /// The file does not keep to the encoding that it starts in.
    Malformed(&'static str),
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
///
/// # Errors
///
/// If the bytes are no text, or too many.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    if text.bytes().any(|byte| matches!(byte, 0..=8 | 14..=26)) {
        Err(DecodeError::Binary)
    } else if malformed && mark > 0 {
        Err(DecodeError::Malformed(encoding.name()))
    } else {
        Ok(text.to_owned())
    }
}

/// Makes every line end in `\n` or `\r\n`.
pub(super) fn with_plain_line_ends(text: &str) -> String {
    const BREAKS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
    if text.is_ascii() && !text.contains('\r') {
        return text.to_owned();
    }
    let mut plain = String::with_capacity(text.len());
    let mut copied = 0;
    for (at, line_break) in text.match_indices(BREAKS) {
        if !text[at..].starts_with("\r\n") {
            plain.push_str(&text[copied..at]);
            plain.push('\n');
            copied = at + line_break.len();
        }
    }
    plain + &text[copied..]
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // Programs are mostly ASCII, which UTF-16 pads with a zero byte on one side.
    let padded = |side: usize| {
        let units = bytes.chunks_exact(2);
        bytes.len().is_multiple_of(2)
            && units.filter(|unit| unit[side] == 0).count() > bytes.len() / 4
    };
    if padded(1) {
        UTF_16LE
    } else if padded(0) {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// One stray byte in a comment must not turn every `←` into three letters.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if str::from_utf8(bytes).is_ok() {
        return true;
    }
    let (mut wide, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        wide += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        stray += chunk.invalid().len();
    }
    wide >= stray
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => write!(
                f,
                "the file is past the size limit of {} MiB",
                MAX_FILE_BYTES >> 20
            ),
            Self::Binary => {
                f.write_str("this is a binary file, not text in UTF-8, UTF-16 or Windows-1252")
            }
            Self::Malformed(encoding) => write!(
                f,
                "the file is marked as {encoding}, but is not valid {encoding}"
            ),
        }
    }
}

impl std::error::Error for DecodeError {}
