//! What the imperative and the recursive grammars share: tokens, names and expressions.

mod binder;
mod cursor;
mod declaration;
mod doubt;
mod expression;
mod form;
mod keyword;
mod lexer;
mod names;
mod scripts;

pub(super) use cursor::{Cursor, Name, Parse};
pub(super) use declaration::Declaration;
pub(super) use doubt::Doubt;
pub(super) use expression::Expressions;
pub(super) use form::{Binder, BinderKind, Callee, Cases, Form, Shape};
pub(super) use keyword::{Keyword, has_glued_operator, may_hide_operator, starts_with_keyword};
pub(super) use lexer::Token;
pub(super) use names::{input_index, is_conventional, number};
pub(crate) use names::{is_keyword, is_reserved, label_key, variable_key};
pub(super) use scripts::Indexed;
