//! Lines with labels, indentation and comments, laid out as text or LaTeX.

use super::latex;

/// Deeper lines are indented no further, which keeps the text linear in the program.
const MAX_INDENT: usize = 40;

/// A longer label pushes its own line to the right and leaves the others be.
const MAX_LABEL_WIDTH: usize = 12;

/// Where a comment beside a line starts.
const REMARK_COLUMN: usize = 38;

#[derive(Default)]
pub(super) struct Page {
    lines: Vec<Line>,
}

#[derive(Default)]
struct Line {
    label: String,
    depth: usize,
    code: String,
    comment: String,
}

impl Page {
    pub fn line(&mut self, depth: usize, code: String) {
        self.labelled(String::new(), depth, code);
    }

    pub fn labelled(&mut self, label: String, depth: usize, code: String) {
        self.lines.push(Line {
            label,
            depth: depth.min(MAX_INDENT),
            code,
            comment: String::new(),
        });
    }

    /// Adds to the code of the last line.
    pub fn append(&mut self, code: &str) {
        if let Some(line) = self.lines.last_mut() {
            line.code += code;
        }
    }

    /// A comment on lines of its own.
    pub fn comment(&mut self, depth: usize, comment: Option<&str>) {
        for text in comment.into_iter().flat_map(str::lines) {
            self.line(depth, String::new());
            self.remark(text);
        }
    }

    /// Writes all but the last line of a comment, and returns that one to go beside the code.
    pub fn comment_or_remark<'a>(&mut self, depth: usize, comment: Option<&'a str>) -> &'a str {
        let comment = comment.unwrap_or_default();
        let (above, beside) = comment.rsplit_once('\n').unwrap_or(("", comment));
        self.comment(depth, Some(above));
        beside
    }

    /// A comment beside the last line.
    pub fn remark(&mut self, text: &str) {
        // No reader may find a line break in it, or the rest would be taken for code.
        let is_break = |c: char| c.is_control() || c.is_whitespace();
        if let Some(line) = self.lines.last_mut() {
            line.comment = text.replace(is_break, " ");
        }
    }

    /// Leaves a blank line after what is there.
    pub fn paragraph(&mut self) {
        if !self.lines.is_empty() {
            self.lines.push(Line::default());
        }
    }

    pub fn text(&self) -> String {
        let widths = self.lines.iter().map(|line| line.label.chars().count());
        let widest = widths.max().unwrap_or(0).min(MAX_LABEL_WIDTH);
        let gap = if widest == 0 { "" } else { " " };
        let mut text = String::new();
        for line in &self.lines {
            let (label, code, indent) = (&line.label, &line.code, 2 * line.depth);
            // Labels are padded on the left: the strict form has one space after them.
            let mut row = format!("{label:>widest$}{gap}{:indent$}{code}", "");
            if !line.comment.is_empty() {
                if !code.is_empty() {
                    row = format!("{row:REMARK_COLUMN$}  ");
                }
                row += "# ";
                row += &line.comment;
            }
            text += row.trim_end();
            text.push('\n');
        }
        text
    }

    pub fn latex(&self) -> String {
        let has_labels = self.lines.iter().any(|line| !line.label.is_empty());
        let margin = if has_labels { 4 } else { 0 };
        let rows: Vec<String> = self.lines.iter().map(Line::latex).collect();
        format!(
            "\\begin{{tabbing}}\n\\hspace*{{{margin}em}}\\=\\kill\n{}\n\\end{{tabbing}}\n",
            rows.join(" \\\\\n")
        )
    }
}

impl Line {
    fn latex(&self) -> String {
        let mut row = String::new();
        if !self.label.is_empty() {
            row += &format!("${}$ ", self.label);
        }
        row += "\\> ";
        row += &"\\quad ".repeat(self.depth);
        if !self.code.is_empty() {
            row += &format!("${}$", self.code);
        }
        if !self.comment.is_empty() {
            let gap = if self.code.is_empty() {
                ""
            } else {
                " \\qquad "
            };
            row += &format!("{gap}\\textsl{{{}}}", latex::escape(&self.comment));
        }
        row
    }
}
