//! The words of the grammar. None is reserved: each is a keyword only where one can stand.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Keyword {
    If,
    Then,
    Else,
    ElseIf,
    Otherwise,
    Goto,
    Loop,
    While,
    Do,
    Begin,
    End,
    EndLoop,
    EndIf,
    EndDef,
    Skip,
    Halt,
    Return,
    Def,
    Use,
    As,
    Oracle,
    And,
    Or,
    Not,
    Div,
    Mod,
    True,
    False,
}

const SPELLINGS: &[(&str, Keyword)] = {
    use Keyword::*;
    &[
        ("IF", If),
        ("GOTO", Goto),
        ("LOOP", Loop),
        ("END", End),
        ("WHILE", While),
        ("DO", Do),
        ("THEN", Then),
        ("ELSE", Else),
        ("ELSEIF", ElseIf),
        ("ELSIF", ElseIf),
        ("ELIF", ElseIf),
        ("OTHERWISE", Otherwise),
        ("BEGIN", Begin),
        ("OD", EndLoop),
        ("DONE", EndLoop),
        ("ENDDO", EndLoop),
        ("ENDLOOP", EndLoop),
        ("ENDWHILE", EndLoop),
        ("END_LOOP", EndLoop),
        ("END_WHILE", EndLoop),
        ("FI", EndIf),
        ("ENDIF", EndIf),
        ("END_IF", EndIf),
        ("ENDDEF", EndDef),
        ("SKIP", Skip),
        ("HALT", Halt),
        ("STOP", Halt),
        ("RETURN", Return),
        ("DEF", Def),
        ("USE", Use),
        ("AS", As),
        ("ORACLE", Oracle),
        ("AND", And),
        ("OR", Or),
        ("NOT", Not),
        ("DIV", Div),
        ("MOD", Mod),
        ("TRUE", True),
        ("FALSE", False),
    ]
};

impl Keyword {
    pub fn of(word: &str) -> Option<Self> {
        // Most words are variables such as `Y` and `X1`.
        if !word.as_bytes().get(1)?.is_ascii_alphabetic() {
            return None;
        }
        let found = SPELLINGS
            .iter()
            .find(|(spelling, _)| spelling.eq_ignore_ascii_case(word));
        found.map(|&(_, keyword)| keyword)
    }

    /// The spellings that are long enough to suggest for a misspelt word.
    pub fn suggestions<'a>() -> impl Iterator<Item = &'a str> {
        SPELLINGS
            .iter()
            .map(|&(spelling, _)| spelling)
            .filter(|spelling| spelling.len() > 2)
    }

    pub fn starts_instruction(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            If | Goto | Loop | While | Begin | Skip | Halt | Return | Def
        )
    }

    pub fn is_operator(self) -> bool {
        use Keyword::*;
        matches!(self, And | Or | Not | Div | Mod)
    }

    pub fn closes_block(self) -> bool {
        matches!(self, Self::End | Self::EndLoop | Self::EndIf | Self::EndDef)
    }

    pub fn shapes_blocks(self) -> bool {
        use Keyword::*;
        self.closes_block()
            || matches!(self, Then | Else | ElseIf | Loop | While | Do | Begin | Def)
    }
}

/// The length of the first piece of a word written with no spaces, such as `IF` in `IFX1`.
pub(super) fn first_piece(word: &str) -> Option<usize> {
    leading_keyword(word)
        .map(|(length, _)| length)
        .or_else(|| indexed_letter(word))
}

/// Whether a word is several keywords, variables and labels with no spaces: `LOOPX1DO`, `GOTOA`.
pub(super) fn is_glued(word: &str) -> bool {
    glued_operators(word) == Some(0)
}

/// Whether a word is glued and has an operator in it, like `X1DIV2`. It may still be a name.
pub(in crate::syntax) fn has_glued_operator(word: &str) -> bool {
    glued_operators(word).is_some_and(|count| count > 0) && !word.eq_ignore_ascii_case("xor")
}

/// Whether a word may hide an operator: it is glued, or its capitals show one, as in `X1DIVn`.
pub(in crate::syntax) fn may_hide_operator(word: &str) -> bool {
    let shows_operator = |text: &str| {
        let end = text.find(char::is_lowercase).unwrap_or(0);
        Keyword::of(&text[..end]).is_some_and(Keyword::is_operator)
    };
    let after_variable =
        indexed_letter(word).filter(|_| word.starts_with(['X', 'Y', 'Z', 'x', 'y', 'z']));
    has_glued_operator(word) || shows_operator(&word[after_variable.unwrap_or(0)..])
}

/// Whether a word such as `ELSEb` or `ORb` starts with a keyword that can be glued.
pub(in crate::syntax) fn starts_with_keyword(word: &str) -> bool {
    leading_keyword(word).is_some()
}

/// How many of a word's pieces are operators, if it has several pieces.
fn glued_operators(word: &str) -> Option<usize> {
    let (mut rest, mut pieces, mut operators) = (word, 0, 0);
    let mut previous = Some(Keyword::Do);
    while !rest.is_empty() {
        let keyword = leading_keyword(rest);
        let is_name = match previous {
            Some(Keyword::Goto) => true,
            Some(keyword) if rest.starts_with(|c: char| c.is_ascii_digit()) => {
                keyword.is_operator()
            }
            Some(_) => rest.starts_with(['X', 'Y', 'Z', 'x', 'y', 'z']),
            None => false,
        };
        match first_piece(rest) {
            Some(length) if keyword.is_some() || is_name => rest = &rest[length..],
            _ => return None,
        }
        previous = keyword.map(|(_, keyword)| keyword);
        pieces += 1;
        operators += usize::from(previous.is_some_and(Keyword::is_operator));
    }
    (pieces > 1).then_some(operators)
}

fn leading_keyword(word: &str) -> Option<(usize, Keyword)> {
    use Keyword::*;
    (2..=5).find_map(|length| match Keyword::of(word.get(..length)?)? {
        keyword @ (If | Then | Else | Goto | Loop | While | Do | End | Halt) => {
            Some((length, keyword))
        }
        keyword => keyword.is_operator().then_some((length, keyword)),
    })
}

/// The length of a leading `A`, `X12` or `7`.
fn indexed_letter(word: &str) -> Option<usize> {
    let index = word.strip_prefix(|c: char| c.is_ascii_alphanumeric())?;
    Some(word.len() - index.trim_start_matches(|c: char| c.is_ascii_digit()).len())
}

/// Whether a word has a meaning of its own somewhere, and so makes a poor name.
pub(crate) fn is_keyword(word: &str) -> bool {
    Keyword::of(word).is_some()
}

/// Whether a word is a keyword, or has a meaning of its own in equations.
pub(crate) fn is_reserved(word: &str) -> bool {
    is_keyword(word) || matches!(word, "S" | "Z" | "Cn" | "Pr" | "Mn" | "mu" | "undefined")
}
