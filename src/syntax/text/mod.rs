//! What the imperative and the recursive grammars share: tokens, names and expressions.

mod binder;
mod brackets;
mod code_like;
mod cursor;
mod declaration;
mod expression;
mod form;
mod keyword;
mod lexemes;
mod lexer;
mod scripts;

pub(super) use crate::ir::names::{input_index, is_conventional, label_key, number, variable_key};
pub(super) use code_like::CodeLikeComment;
pub(super) use cursor::{Cursor, Name, Parse};
pub(super) use declaration::Declaration;
pub(super) use expression::Expressions;
pub(crate) use form::{Binder, BinderKind, Callee, Cases, Form, Shape};
pub(super) use keyword::{Keyword, has_glued_operator, may_hide_operator, starts_with_keyword};
pub(crate) use keyword::{is_keyword, is_reserved};
pub(crate) use lexemes::{Lexeme, LexemeKind, lexemes};
pub(super) use lexer::Token;
pub(super) use scripts::Indexed;
