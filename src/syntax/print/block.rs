//! The statements of the imperative languages.

use super::Printer;
use super::expr::ExprText;
use crate::ir::{Expr, Signature, Statement, StatementKind, Var};
use crate::limit::deeper;

impl Printer<'_> {
    pub(super) fn definition(&mut self, signature: &Signature, body: &[Statement]) {
        let head = self.head(signature, None);
        let keyword = self.spelling.keyword("DEF");
        self.page.line(0, format!("{keyword} {head}"));
        self.block(signature, body, 1);
        self.keyword_line("END", 0);
    }

    pub(super) fn block(&mut self, signature: &Signature, body: &[Statement], depth: usize) {
        for (position, statement) in body.iter().enumerate() {
            deeper(|| self.statement(signature, statement, depth));
            let is_mark = matches!(statement.kind, StatementKind::Mark);
            if self.spelling.schoening && !is_mark && position + 1 < body.len() {
                self.page.append(";");
            }
        }
    }

    pub(super) fn expr(
        &self,
        signature: &Signature,
        expr: &Expr,
        aliases: &[(Var, &str)],
    ) -> String {
        let text = ExprText {
            expr,
            variables: &signature.variables,
            function_name: |function| self.function_name(function),
            spelling: self.spelling,
            aliases,
            functions: &self.program.functions,
        };
        text.to_string()
    }

    fn statement(&mut self, signature: &Signature, statement: &Statement, depth: usize) {
        let remark = self
            .page
            .comment_or_remark(depth, statement.comment.as_deref());
        let spelling = self.spelling;
        let mut labels: Vec<_> = statement.labels.iter().map(|l| spelling.label(l)).collect();
        let last_label = labels.pop().unwrap_or_default();
        for label in labels {
            self.page.labelled(label, depth, String::new());
        }
        let code = self.first_line(signature, &statement.kind);
        self.page.labelled(last_label, depth, code);
        self.page.remark(remark);
        match &statement.kind {
            StatementKind::If {
                then, otherwise, ..
            } => {
                self.block(signature, then, depth + 1);
                if !otherwise.is_empty() {
                    self.keyword_line("ELSE", depth);
                    self.block(signature, otherwise, depth + 1);
                }
                self.keyword_line("END", depth);
            }
            StatementKind::Loop { body, .. } | StatementKind::While { body, .. } => {
                self.block(signature, body, depth + 1);
                self.keyword_line("END", depth);
            }
            _ => {}
        }
    }

    fn first_line(&self, signature: &Signature, kind: &StatementKind) -> String {
        let spelling = self.spelling;
        let word = |word| spelling.keyword(word);
        let show = |expr| self.expr(signature, expr, &[]);
        let goto = |label| format!("{} {}", word("GOTO"), spelling.name(label));
        let opening = |first, expr, last| format!("{} {} {}", word(first), show(expr), word(last));
        match kind {
            StatementKind::Assign(var, value) => {
                let target = spelling.name(&signature.variables[var.index()]);
                format!("{target} {} {}", spelling.assignment(), show(value))
            }
            StatementKind::Goto(label) => goto(label),
            StatementKind::IfGoto(condition, label) if spelling.schoening => {
                format!("{} {}", opening("IF", condition, "THEN"), goto(label))
            }
            StatementKind::IfGoto(condition, label) => {
                format!("{} {} {}", word("IF"), show(condition), goto(label))
            }
            StatementKind::If { condition, .. } => opening("IF", condition, "THEN"),
            StatementKind::Loop { count, .. } if spelling.schoening => opening("LOOP", count, "DO"),
            StatementKind::Loop { count, .. } => format!("{} {}", word("LOOP"), show(count)),
            StatementKind::While { condition, .. } => opening("WHILE", condition, "DO"),
            StatementKind::Skip => word("SKIP").into_owned(),
            StatementKind::Halt => word("HALT").into_owned(),
            StatementKind::Mark => String::new(),
        }
    }

    fn keyword_line(&mut self, word: &str, depth: usize) {
        let code = self.spelling.keyword(word).into_owned();
        self.page.line(depth, code);
    }
}
