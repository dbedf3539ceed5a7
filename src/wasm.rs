//! The library as a WebAssembly module, for the playground's site. Its host is `playground/src/engine.ts`.
//!
//! Texts cross as UTF-8: the host asks for room, writes a request there, and reads the answer from
//! the same buffer.

use std::cell::RefCell;
use std::time::Duration;

use serde_json::json;

use crate::api::Request;
use crate::limit::Deadline;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Gives the buffer this length, and says where it now is.
#[unsafe(no_mangle)]
extern "C" fn simeq_buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer by its answer, and gives the length of that.
#[unsafe(no_mangle)]
extern "C" fn simeq_answer() -> usize {
    let answer = match serde_json::from_slice::<Request>(&BUFFER.take()) {
        Ok(request) => {
            let deadline = Deadline::after(request.timeout().unwrap_or(DEFAULT_TIMEOUT));
            // egg's own clock would need the glue of wasm-bindgen. Its limits on size still hold.
            quanta::with_clock(&quanta::Clock::mock().0, || request.answer(&deadline))
        }
        Err(error) => json!({"error": format!("the request cannot be read: {error}")}),
    };
    BUFFER.set(answer.to_string().into_bytes());
    BUFFER.with_borrow(Vec::len)
}
