//! Comments that tie the parts of a translation to the lines of its source.

use super::Style;
use crate::ir::{Body, Program, Source, Span, Statement};
use crate::limit::deeper;

/// The most characters of a source line that a comment repeats.
const MAX_QUOTE: usize = 48;

/// Every remark gets its line. In the strict style, so does the first instruction of each part.
pub(super) fn cite_lines(program: &mut Program, style: Style, bounds: &str) {
    let Some(source) = program.sources.first() else {
        return;
    };
    for function in &mut program.functions {
        if let Body::Block(block) = &mut function.body {
            let source = (style == Style::Strict).then_some(&**source);
            cite_block(block, source, &mut Span::default());
        } else if let Some(comment) = &mut function.comment {
            *comment = cited(function.signature.span, comment);
        }
    }
    // A recursive function has no loops to name the bounds beside.
    if !program.language.is_imperative() && !bounds.is_empty() {
        let main = &mut program.functions[program.main.index()];
        main.comment.get_or_insert_default().insert_str(0, bounds);
    }
}

/// The proved bounds, a line each.
pub(super) fn list_bounds(outline: &Program) -> String {
    let mut bounds = String::new();
    for function in &outline.functions {
        let Body::Block(block) = &function.body else {
            continue;
        };
        for statement in Statement::all_in(block) {
            if let Some(bound) = statement
                .comment
                .as_ref()
                .filter(|c| c.starts_with("at most"))
            {
                bounds += &(cited(statement.span, bound) + "\n");
            }
        }
    }
    bounds
}

fn cite_block(block: &mut [Statement], source: Option<&Source>, last: &mut Span) {
    for statement in block {
        let span = statement.span;
        let starts_part = is_own(span) && std::mem::replace(last, span) != span;
        let quote = || Some(quote(source.filter(|_| starts_part)?, span));
        let remark = statement.comment.take().or_else(quote);
        statement.comment = remark.map(|remark| cited(span, &remark));
        for inner in statement.kind.blocks_mut() {
            deeper(|| cite_block(inner, source, last));
        }
    }
}

fn cited(span: Span, remark: &str) -> String {
    match (is_own(span), remark) {
        (true, "") => format!("line {}", span.line),
        (true, _) => format!("line {}: {remark}", span.line),
        (false, _) => remark.to_owned(),
    }
}

/// Whether the span lies in the program's own file.
fn is_own(span: Span) -> bool {
    span.source == 0 && span.line != 0
}

/// Markup is not worth quoting.
fn quote(source: &Source, span: Span) -> String {
    let text = source.text.get(span.start as usize..span.end as usize);
    let text = text
        .filter(|text| !text.starts_with('<'))
        .unwrap_or_default();
    let mut line = text.chars().take_while(|&c| c != '\n' && c != '\r');
    let quote: String = line.by_ref().take(MAX_QUOTE).collect();
    let is_cut = quote.chars().count() == MAX_QUOTE && line.next().is_some();
    format!("{}{}", quote.trim_end(), if is_cut { "..." } else { "" })
}
