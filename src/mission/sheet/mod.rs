//! Goals in CSV, as a spreadsheet saves them.

mod header;
mod number;
mod row;
mod table;

use super::keys::{self, Field};
use super::{MAX_GOALS, MissionFile, frame};
use crate::Config;
use header::Columns;
use row::{Row, is_number, rows};
use table::Table;

/// In the order in which they are tried. Commas come late, since they may be decimal.
const DELIMITERS: [u8; 5] = *b";\t|, ";
/// How many rows of titles and notes may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

pub(super) fn parse(text: &str, config: &Config) -> Result<MissionFile, String> {
    let earth = config.geo_frame().filter(|_| find_header(text, false).is_none());
    let geographic = earth.and_then(|earth| Some((earth, find_geographic_header(text)?)));
    let Some((earth, (delimiter, header))) = geographic else {
        return read(text, find_layout(text)?);
    };
    let mut file = read(text, layout_under(text, delimiter, &header)?)?;
    frame::check_geographic(file.frame.as_deref(), config)?;
    for (index, goal) in file.mission.goals.iter_mut().enumerate() {
        let at = &mut goal.point;
        [at.x, at.y] = (earth.locate(at.y, at.x, at.z.unwrap_or(0.0)))
            .map_err(|cause| format!("goal {index}: {cause}"))?;
    }
    Ok(file)
}

/// The delimiter, the columns, and the line after which the goals begin.
type Layout = (u8, Columns, u64);

fn read(text: &str, (delimiter, columns, header_line): Layout) -> Result<MissionFile, String> {
    let is_remark = |row: &Row| {
        let has_place =
            [columns.x, columns.y].iter().all(|&axis| row.cell(axis).is_some_and(is_number));
        row.is_comment() || (row.cells[0].starts_with("//") && !has_place)
    };
    let body = rows(text, delimiter).filter(|row| row.line > header_line && !is_remark(row));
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
    Table { rows: &body, columns: &columns, delimiter }.read()
}

fn layout_under(text: &str, delimiter: u8, header: &Row) -> Result<Layout, String> {
    let is_data = |row: &Row| row.cells.iter().filter(|cell| is_number(cell)).count() >= 2;
    let mut above = rows(text, delimiter).take_while(|row| row.line < header.line);
    if let Some(row) = above.find(is_data) {
        return Err(row.fault("this looks like a goal, but stands above the header"));
    }
    let columns = Columns::read(&header.cells).map_err(|fault| header.fault(&fault))?;
    Ok((delimiter, columns, header.line))
}

fn find_layout(text: &str) -> Result<Layout, String> {
    if let Some((delimiter, header)) = find_header(text, true).or_else(|| find_header(text, false))
    {
        return layout_under(text, delimiter, &header);
    }
    for delimiter in DELIMITERS {
        let is_goal = |row: &Row| !row.is_comment() && !row.cells[0].starts_with("//");
        let Some(first) = rows(text, delimiter).find(is_goal) else {
            return Err("the file is empty".into());
        };
        let (has_name, numbers) = match &first.cells[..first.width()] {
            [name, numbers @ ..] if name.starts_with(char::is_alphabetic) => (true, numbers),
            numbers => (false, numbers),
        };
        if numbers.len() == 2 && numbers.iter().all(|cell| is_number(cell)) {
            return Ok((delimiter, Columns::untitled(has_name), 0));
        }
    }
    let mut titles =
        text.lines().take(MAX_TITLE_ROWS).flat_map(|line| line.split([',', ';', '\t']));
    let advice = if titles.any(|title| Field::of(title) == Some(Field::Geographic)) {
        frame::NEEDS_ORIGIN
    } else {
        "add a header such as `name,x,y,yaw`, which only a sheet of just two columns of numbers can \
         do without"
    };
    Err(format!("no row names the columns `x` and `y`; {advice}"))
}

fn find_header(text: &str, is_plain: bool) -> Option<(u8, Row)> {
    DELIMITERS.into_iter().find_map(|delimiter| {
        // Spaces would split a title such as "Goals in x and y" into a header.
        let depth = if delimiter == b' ' { 1 } else { MAX_TITLE_ROWS };
        let mut rows = rows(text, delimiter);
        let is_header = |row: &Row| Columns::is_header(&row.cells, is_plain);
        let mut header = rows.by_ref().take(depth).find(is_header)?;
        // In `# x y`, the mark of a comment is no title, unless there is a column for it.
        let is_marked = delimiter == b' ' && ["#", "//", "%"].contains(&header.cells[0].as_str());
        if is_marked
            && rows.find(|row| !row.is_comment()).is_some_and(|row| row.width() < header.width())
        {
            header.cells.remove(0);
        }
        Some((delimiter, header))
    })
}

/// A header with a longitude and a latitude, in whose places it has `x` and `y`.
fn find_geographic_header(text: &str) -> Option<(u8, Row)> {
    DELIMITERS.into_iter().find_map(|delimiter| {
        rows(text, delimiter).take(MAX_TITLE_ROWS).find_map(|mut row| {
            for title in &mut row.cells {
                if let Some(axis) = keys::geographic_axis(title) {
                    *title = ["x", "y"][axis].into();
                }
            }
            Columns::is_header(&row.cells, true).then_some((delimiter, row))
        })
    })
}
