//! Any text as LaTeX that needs no package: only ASCII, and only the fonts that every TeX has.

/// Symbols that maths mode has. Those that look like a Latin letter are that letter.
#[rustfmt::skip]
const MATHS: &[(&str, &str)] = &[
    ("<", "<"), (">", ">"), ("|∣", "|"), ("$", r"\$"), ("{", r"\{"), ("}", r"\}"),
    ("\\", r"\backslash"), ("~", r"\sim"), ("−–‐‑—∸", "-"), ("×", r"\times"), ("·⋅", r"\cdot"),
    ("∗", "*"), ("÷", r"\div"), ("←⟵", r"\leftarrow"), ("→", r"\rightarrow"), ("≔", ":="),
    ("≠", r"\neq"), ("≤⩽", r"\leq"), ("≥⩾", r"\geq"), ("≃", r"\simeq"), ("⇔⟺", r"\Leftrightarrow"),
    ("∧", r"\land"), ("∨", r"\lor"), ("¬", r"\lnot"), ("⟨", r"\langle"), ("⟩", r"\rangle"),
    ("⌊", r"\lfloor"), ("⌋", r"\rfloor"), ("∃", r"\exists"), ("∀", r"\forall"), ("↑", r"\uparrow"),
    ("⊥", r"\bot"), ("…", r"\ldots"), ("′’", "'"), ("¹", "^1"), ("²", "^2"), ("³", "^3"),
    ("α", r"\alpha"), ("β", r"\beta"), ("γ", r"\gamma"), ("δ", r"\delta"), ("ε", r"\varepsilon"),
    ("ϵ", r"\epsilon"), ("ζ", r"\zeta"), ("η", r"\eta"), ("θ", r"\theta"), ("ϑ", r"\vartheta"),
    ("ι", r"\iota"), ("κ", r"\kappa"), ("λ", r"\lambda"), ("μµ", r"\mu"), ("ν", r"\nu"),
    ("ξ", r"\xi"), ("ο", "o"), ("π", r"\pi"), ("ρ", r"\rho"), ("σ", r"\sigma"), ("ς", r"\varsigma"),
    ("τ", r"\tau"), ("υ", r"\upsilon"), ("φ", r"\varphi"), ("ϕ", r"\phi"), ("χ", r"\chi"),
    ("ψ", r"\psi"), ("ω", r"\omega"),
    ("Α", "A"), ("Β", "B"), ("Γ", r"\Gamma"), ("Δ", r"\Delta"), ("Ε", "E"), ("Ζ", "Z"), ("Η", "H"),
    ("Θ", r"\Theta"), ("Ι", "I"), ("Κ", "K"), ("Λ", r"\Lambda"), ("Μ", "M"), ("Ν", "N"),
    ("Ξ", r"\Xi"), ("Ο", "O"), ("Π∏", r"\Pi"), ("Ρ", "P"), ("Σ∑", r"\Sigma"), ("Τ", "T"),
    ("Υ", r"\Upsilon"), ("Φ", r"\Phi"), ("Χ", "X"), ("Ψ", r"\Psi"), ("Ω", r"\Omega"),
];

/// Each accent, the letters with it, and the same without. `tabbing` has its own use for `\'` and
/// its like, and offers `\a'` in their place.
const ACCENTS: [(&str, &str, &str); 8] = [
    (r"\a'", "áéíóúýćńśźÁÉÍÓÚÝĆŃŚŹ", "aeiouycnszAEIOUYCNSZ"),
    (r"\a`", "àèìòùÀÈÌÒÙ", "aeiouAEIOU"),
    (r"\^", "âêîôûÂÊÎÔÛ", "aeiouAEIOU"),
    (r#"\""#, "äëïöüÿÄËÏÖÜ", "aeiouyAEIOU"),
    (r"\~", "ãñõÃÑÕ", "anoANO"),
    (r"\c", "çşÇŞ", "csCS"),
    (r"\v", "čěňřšžČĚŇŘŠŽ", "cenrszCENRSZ"),
    (r"\r", "åůÅŮ", "auAU"),
];

/// Makes any text safe for text mode. A character that these fonts lack is shown by its code.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.replace("<-", "←").replace("!=", "≠").chars() {
        match (c, symbol(c)) {
            (_, Some(symbol)) => escaped += &format!("${symbol}$"),
            ('#' | '%' | '&' | '_', _) => escaped.extend(['\\', c]),
            ('^', _) => escaped += r"\^{}",
            ('ß', _) => escaped += r"\ss{}",
            ('₀'..='₉', _) => escaped += &format!("$_{}$", c as u32 - '₀' as u32),
            (' '..='~', _) => escaped.push(c),
            _ => escaped += &accented(c).unwrap_or_else(|| format!("[U+{:04X}]", c as u32)),
        }
    }
    escaped
}

/// The character in maths mode, if it belongs there.
pub(super) fn symbol(c: char) -> Option<&'static str> {
    let found = MATHS.iter().find(|(characters, _)| characters.contains(c));
    found.map(|&(_, command)| command)
}

fn accented(c: char) -> Option<String> {
    ACCENTS.iter().find_map(|(accent, letters, plain)| {
        let (_, plain) = letters.chars().zip(plain.chars()).find(|&(l, _)| l == c)?;
        Some(format!("{accent}{{{plain}}}"))
    })
}
