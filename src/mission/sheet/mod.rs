//! Goals in CSV, as a spreadsheet saves them.

mod header;
mod number;

use std::f64::consts::TAU;

use super::{Goal, MAX_GOALS, Point};
use crate::io::text;
use header::{Column, Columns};
use number::Marks;

/// In the order in which they are tried. Commas come late, since they may be decimal.
const DELIMITERS: [u8; 5] = *b";\t|, ";
/// How many rows of titles and notes may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

/// A row that is not empty.
struct Row {
    line: u64,
    cells: Vec<String>,
}

impl Row {
    fn cell(&self, column: Option<Column>) -> Option<&str> {
        self.cells.get(column?.index).map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// How many cells there are up to the last that is filled.
    fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether the row is a remark, unlike a goal named `#1` or a formula that gave `#REF!`.
    fn is_comment(&self) -> bool {
        let rest = self.cells[0].strip_prefix('#');
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(' ') || self.width() == 1)
    }

    /// Whether a cell has the word that a spreadsheet puts beside its sums.
    fn is_total(&self) -> bool {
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

    fn fault(&self, fault: &str) -> String {
        format!("line {}: {fault}", self.line)
    }
}

fn is_number(cell: &str) -> bool {
    text::number(&cell.replace(',', ".")).is_some()
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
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

pub(super) fn parse(text: &str) -> Result<Vec<Goal>, String> {
    let (delimiter, columns, header_line) = find_layout(text)?;
    let body = rows(text, delimiter).filter(|row| row.line > header_line && !row.is_comment());
    let body: Vec<Row> = body.take(MAX_GOALS + 1).collect();
    if body.is_empty() {
        return Err("the sheet has a header but no goals".into());
    }
    if body.len() > MAX_GOALS {
        return Err(format!("the sheet has more than the limit of {MAX_GOALS} goals"));
    }
    if let Some(last) = body.last().filter(|last| last.is_total()) {
        return Err(last.fault("this looks like a row of totals; remove it, or rename the goal"));
    }
    let numeric = [columns.x, columns.y, columns.z, columns.yaw];
    let numbers = body.iter().flat_map(|row| numeric.iter().filter_map(|&column| row.cell(column)));
    let marks = Marks::of(numbers, delimiter);
    body.iter().map(|row| goal(row, &columns, marks).map_err(|fault| row.fault(&fault))).collect()
}

/// The delimiter, the columns, and the line after which the goals begin.
fn find_layout(text: &str) -> Result<(u8, Columns, u64), String> {
    let found = DELIMITERS.into_iter().find_map(|delimiter| {
        // Spaces would split a title such as "Goals in x and y" into a header.
        let depth = if delimiter == b' ' { 1 } else { MAX_TITLE_ROWS };
        let header = rows(text, delimiter).take(depth).find(|row| Columns::is_header(&row.cells));
        Some((delimiter, header?))
    });
    if let Some((delimiter, header)) = found {
        let is_data = |row: &Row| row.cells.iter().filter(|cell| is_number(cell)).count() >= 2;
        let mut above = rows(text, delimiter).take_while(|row| row.line < header.line);
        if let Some(row) = above.find(is_data) {
            return Err(row.fault("this looks like a goal, but stands above the header"));
        }
        let columns = Columns::read(&header.cells).map_err(|fault| header.fault(&fault))?;
        return Ok((delimiter, columns, header.line));
    }
    for delimiter in DELIMITERS {
        let Some(first) = rows(text, delimiter).find(|row| !row.is_comment()) else {
            return Err("the file is empty".into());
        };
        if first.width() == 2 && first.cells[..2].iter().all(|cell| is_number(cell)) {
            return Ok((delimiter, Columns::x_and_y(), 0));
        }
    }
    Err("no row names the columns `x` and `y`; add a header such as `name,x,y,yaw`, which only a \
         sheet of just two columns of numbers can do without"
        .into())
}

fn goal(row: &Row, columns: &Columns, marks: Marks) -> Result<Goal, String> {
    // A remark beside the table is harmless, but a number there is likely half of a decimal.
    let mut untitled = row.cells.iter().skip(columns.titled);
    if row.width() > columns.count || untitled.any(|cell| is_number(cell)) {
        return Err(format!(
            "{} cells for {} columns; a decimal comma or a name with a comma needs quotes",
            row.width(),
            columns.titled
        ));
    }
    if row.cells.iter().any(|cell| swallows_rows(cell)) {
        return Err("a quote opens here and takes in the rows below; close it".into());
    }
    let number = |key: &str, column: Option<Column>| {
        let unit = column.and_then(|column| column.unit).unwrap_or(1.0);
        let value = row.cell(column).map(|cell| marks.read(cell).map(|value| value * unit));
        value.transpose().map_err(|fault| format!("{key}: {fault}"))
    };
    let point = Point {
        x: number("x", columns.x)?.ok_or("x is empty")?,
        y: number("y", columns.y)?.ok_or("y is empty")?,
        z: number("z", columns.z)?,
        yaw: number("yaw", columns.yaw)?,
        name: row.cell(columns.name).map(String::from),
    };
    point.check()?;
    if let (Some(yaw), Some(Column { unit: None, .. })) = (point.yaw, columns.yaw)
        && yaw.abs() > TAU + 0.1
    {
        return Err(format!(
            "a yaw of {yaw} is more than a turn in radians; title the column `yaw (deg)` or \
             `yaw (rad)`"
        ));
    }
    Ok(Goal { robot: row.cell(columns.robot).map(String::from), ..point.into() })
}

/// Whether a later line of a cell has two numbers among delimiters, as a lost row of goals would.
fn swallows_rows(cell: &str) -> bool {
    cell.lines()
        .skip(1)
        .any(|line| line.split([',', ';', '\t', '|']).filter(|part| is_number(part)).count() >= 2)
}
