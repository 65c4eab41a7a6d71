//! Numbers as spreadsheets write them in different countries.

use std::collections::HashSet;

use crate::io::text::{self, ascii_forms, quoted};

/// What a sheet's numbers show about its decimal mark.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    /// Whether `1.250` has a decimal point.
    point: bool,
    /// Whether `1,250` has a decimal comma.
    comma: bool,
}

impl Marks {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>, delimiter: u8) -> Self {
        let seen: HashSet<_> = cells.filter_map(|cell| last_mark(&bare(cell))).collect();
        let has = |mark| seen.iter().any(|seen| seen.0 == mark);
        // Spreadsheets split cells by semicolons where the comma is decimal.
        let favours_comma = delimiter == b';' || seen.contains(&(',', false));
        Self { point: !has(','), comma: !has('.') && favours_comma }
    }

    /// Reads a number, unless its one mark could be decimal or could set off thousands.
    pub fn read(self, cell: &str) -> Result<f64, String> {
        let digits = bare(cell);
        let plain = match last_mark(&digits) {
            None => digits,
            Some((mark, could_group)) => {
                let (is_decimal, other) = match mark {
                    '.' => (self.point, ','),
                    _ => (self.comma, '.'),
                };
                if could_group && !is_decimal {
                    return Err(format!(
                        "{} is ambiguous in this file, since the `{mark}` could be decimal or \
                         could set off thousands; use one decimal mark, and no thousands separator",
                        quoted(cell)
                    ));
                }
                let whole = digits.split(mark).next().unwrap_or_default();
                let is_grouped = whole.split(other).skip(1).all(|group| group.len() == 3);
                let decimals = &digits[whole.len()..];
                let whole = if is_grouped { whole.replace(other, "") } else { whole.into() };
                whole + &decimals.replace(mark, ".")
            }
        };
        text::number(&plain).ok_or_else(|| format!("{} is not a number", quoted(cell)))
    }
}

/// A cell without the apostrophe that forces text, and without the marks that can only group.
fn bare(cell: &str) -> String {
    ascii_forms(cell).replace(['\'', '\u{2019}', '\u{a0}', '\u{202f}', '\u{2009}'], "")
}

/// A number's last point or comma, and whether that could also set off thousands, as in `1,250`.
fn last_mark(number: &str) -> Option<(char, bool)> {
    let at = number.rfind(['.', ','])?;
    let whole = number[..at].trim_start_matches(['-', '+']);
    let after = &number[at + 1..];
    let could_group = (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && after.len() == 3
        && whole.bytes().chain(after.bytes()).all(|byte| byte.is_ascii_digit());
    Some((char::from(number.as_bytes()[at]), could_group))
}
