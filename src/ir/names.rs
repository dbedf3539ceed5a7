//! The normal spelling of variables, labels and numbers.

use num_bigint::BigUint;

/// What all spellings of one variable have in common: `X1` for `x`, `x_1`, `X_{1}` and `X₁`.
pub(crate) fn variable_key(name: &str) -> String {
    let mut key = folded(name);
    if key == "X" || key == "Z" {
        key.push('1');
    }
    without_padding(key, &['X', 'Z'])
}

/// What all spellings of one label have in common: `A1` for `a` and `A_1`, and `7` for `007`.
pub(crate) fn label_key(name: &str) -> String {
    const LETTERS: [char; 5] = ['A', 'B', 'C', 'D', 'E'];
    let mut key = folded(name);
    if is_digits(&key) {
        return unpadded(&key).to_owned();
    }
    if key.len() == 1 && key.starts_with(LETTERS) {
        key.push('1');
    }
    match key.chars().next().filter(char::is_ascii_alphabetic) {
        Some(letter) => without_padding(key, &[letter]),
        None => key,
    }
}

/// Whether the variable with this key is one of the book's: `Y`, `Xn` or `Zn`.
pub(crate) fn is_conventional(key: &str) -> bool {
    key == "Y" || key.strip_prefix(['X', 'Z']).is_some_and(is_digits)
}

/// The `n` of the key `Xn`, or `usize::MAX` if it is larger than that.
pub(crate) fn input_index(key: &str) -> Option<usize> {
    let digits = key.strip_prefix('X').filter(|digits| is_digits(digits))?;
    Some(digits.parse().unwrap_or(usize::MAX))
}

/// The value of decimal digits. Splitting long ones in half avoids quadratic time.
pub(crate) fn number(digits: &str) -> Option<BigUint> {
    if !is_digits(digits) {
        None
    } else if let Ok(small) = digits.parse::<u64>() {
        Some(small.into())
    } else if digits.len() <= 2_000 {
        digits.parse().ok()
    } else {
        let (high, low) = digits.split_at(digits.len() / 2);
        Some(
            number(high)? * BigUint::from(10u32).pow(u32::try_from(low.len()).ok()?) + number(low)?,
        )
    }
}

/// Reads a natural number that a user gave, or says what was expected.
pub(crate) fn natural(text: &str) -> Result<BigUint, &'static str> {
    number(text).ok_or("expected a natural number: 0, 1, 2, …")
}

pub(crate) fn subscript_digit(c: char) -> Option<char> {
    char::from_digit(u32::from(c).checked_sub(u32::from('₀'))?, 10)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Upper case, with a single letter's subscript written as plain digits.
fn folded(name: &str) -> String {
    if name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return name.to_ascii_uppercase();
    }
    let letters = name.chars().filter(|c| !matches!(c, '{' | '}'));
    let key: String = letters
        .map(|c| if matches!(c, '′' | '’') { '\'' } else { c })
        .map(|c| subscript_digit(c).or_else(|| styled_letter(c)).unwrap_or(c))
        .flat_map(char::to_uppercase)
        .collect();
    match key.split_once('_') {
        Some((letter, index)) if letter.chars().count() == 1 && is_digits(index) => {
            format!("{letter}{index}")
        }
        _ => key,
    }
}

/// The plain letter behind the `𝑋` of an equation editor, or the `Ｘ` of an East Asian keyboard.
fn styled_letter(c: char) -> Option<char> {
    let place = match c {
        '𝐀'..='𝚣' => (u32::from(c) - u32::from('𝐀')) % 26,
        'Ａ'..='Ｚ' => u32::from(c) - u32::from('Ａ'),
        'ａ'..='ｚ' => u32::from(c) - u32::from('ａ'),
        _ => return None,
    };
    char::from_u32(u32::from('A') + place)
}

fn without_padding(key: String, letters: &[char]) -> String {
    match key.strip_prefix(letters) {
        Some(index) if index.starts_with('0') && is_digits(index) => {
            format!("{}{}", &key[..1], unpadded(index))
        }
        _ => key,
    }
}

fn unpadded(digits: &str) -> &str {
    &digits[digits.find(|c| c != '0').unwrap_or(digits.len() - 1)..]
}
