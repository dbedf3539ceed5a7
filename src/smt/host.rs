//! Asks the solver that the host of the WebAssembly module has loaded, if it has. Its half is
//! `playground/src/z3.ts`.

use serde::Deserialize;
use serde_json::json;

use super::query::{Query, Reply, Wanted};
use crate::limit::Deadline;

#[link(wasm_import_module = "simeq")]
unsafe extern "C" {
    /// One of the three numbers of Z3's version, or 0 without it.
    pub(super) safe fn solver_version(place: u32) -> u32;
    /// Answers the question at this place, and gives the length of the reply.
    fn solve(question: *const u8, length: usize) -> usize;
    /// Copies that reply to this place.
    fn take_reply(to: *mut u8);
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Replied {
    Sat(Vec<String>),
    Unsat,
    Core(Vec<usize>),
}

pub(super) fn ask(Query { script, wanted }: Query, deadline: &Deadline) -> Reply {
    if deadline.passed() || !super::version().is_supported() {
        return Reply::Unknown;
    }
    let wanted = match wanted {
        Wanted::Values(names) => json!({"kind": "values", "names": names}),
        Wanted::Relations(relations) => json!({"kind": "relations", "relations": relations}),
        Wanted::Core(it) => {
            json!({"kind": "core", "multiplies": it.multiplies, "effort": it.effort, "seed": it.seed})
        }
    };
    let question =
        json!({"script": script, "wanted": wanted, "seconds": deadline.remaining().as_secs_f64()})
            .to_string();
    // SAFETY: the host reads just these bytes, and then writes just as many as it has said.
    let reply = unsafe {
        let mut reply = vec![0; solve(question.as_ptr(), question.len())];
        take_reply(reply.as_mut_ptr());
        reply
    };
    match serde_json::from_slice(&reply) {
        Ok(Replied::Sat(values)) => Reply::Sat(values),
        Ok(Replied::Unsat) => Reply::Unsat,
        Ok(Replied::Core(places)) => Reply::Core(places),
        Err(_) => Reply::Unknown,
    }
}
