//! Collects a document's text, and writes out what raising and lowering mean.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Style {
    #[default]
    Plain,
    Raised,
    Lowered,
    /// Struck out, or no part of the text.
    Unseen,
}

#[derive(Default)]
pub(super) struct Styled {
    text: String,
    /// The last stretch of one style, which may yet grow.
    pending: String,
    style: Style,
    /// Whether the text ends with an exponent.
    is_after_raised: bool,
    pub has_pictures: bool,
}

impl Styled {
    pub fn push(&mut self, text: &str, style: Style) {
        if style != Style::Unseen && !text.is_empty() {
            if style != self.style {
                self.flush();
            }
            self.style = style;
            self.pending += text;
        }
    }

    pub fn break_line(&mut self) {
        self.push("\n", Style::Plain);
    }

    pub fn is_at_line_start(&self) -> bool {
        let last = if self.pending.is_empty() {
            &self.text
        } else {
            &self.pending
        };
        last.is_empty() || last.ends_with('\n')
    }

    /// The text, and whether there were pictures beside it.
    pub fn finish(mut self) -> (String, bool) {
        self.flush();
        (self.text, self.has_pictures)
    }

    fn flush(&mut self) {
        let stretch = std::mem::take(&mut self.pending);
        let (inner, gap) = (
            stretch.trim(),
            if stretch.ends_with(' ') { " " } else { "" },
        );
        self.text += &match self.style {
            _ if inner.is_empty() => stretch.clone(),
            Style::Raised if inner.chars().all(char::is_alphanumeric) => format!("^{inner}{gap}"),
            Style::Raised => format!("^({inner}){gap}"),
            Style::Lowered if self.is_after_raised || !self.text.ends_with(char::is_alphabetic) => {
                format!("_{inner}{gap}")
            }
            _ => stretch.clone(),
        };
        self.is_after_raised = self.style == Style::Raised;
    }
}
