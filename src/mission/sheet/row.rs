//! Splitting a sheet into rows and cells.

use super::header::Column;
use crate::io::text;

/// A row that is not empty.
pub(super) struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: Option<Column>) -> Option<&str> {
        self.cells.get(column?.index).map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// How many cells there are up to the last that is filled.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether the row is a remark, unlike a goal named `#1` or a formula that gave `#REF!`.
    pub fn is_comment(&self) -> bool {
        let rest = self.cells[0].strip_prefix('#');
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(' ') || self.width() == 1)
    }

    /// Whether a cell has the word that a spreadsheet puts beside its sums.
    pub fn is_total(&self) -> bool {
        const WORDS: [&str; 11] = [
            "total",
            "totals",
            "grand_total",
            "sum",
            "average",
            "mean",
            "summe",
            "gesamt",
            "ergebnis",
            "totale",
            "合計",
        ];
        self.cells.iter().any(|cell| WORDS.contains(&text::folded(cell).trim_end_matches(':')))
    }

    pub fn fault(&self, fault: &str) -> String {
        format!("line {}: {fault}", self.line)
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    text::number(&cell.replace(',', ".")).is_some()
}

pub(super) fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    // Flexible reading of valid text from memory has no errors to lose.
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let rows = records.map(move |record| {
        // The reader counts the empty lines before a record as part of it.
        let (line, byte) = record.position().map_or((0, 0), |at| (at.line(), at.byte() as usize));
        let empty = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        let cells = record.iter().filter(|cell| delimiter != b' ' || !cell.is_empty());
        Row { line: line + empty as u64, cells: cells.map(unpadded).collect() }
    });
    rows.filter(|row| row.width() > 0)
}

/// A cell's text. After a space, as in `1, "dock"`, the reader leaves the quotes on.
fn unpadded(cell: &str) -> String {
    let quoted = cell.strip_prefix(' ').and_then(|cell| cell.trim().strip_prefix('"'));
    quoted.and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell).trim().into()
}
