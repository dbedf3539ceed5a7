//! The one parser for S, LOOP, WHILE and GOTO.
//!
//! [`item`] reads a flat run of instructions, headers and block ends, [`blocks`] nests them, and
//! [`scope`] and [`labels`] resolve the names of each function.

mod blocks;
mod header;
mod item;
mod labels;
mod reader;
mod refusal;
mod scope;
mod semicolon;
mod unit;
mod xml;

pub(super) use reader::read;
pub(super) use xml::{functions as xml_functions, read as read_xml};
