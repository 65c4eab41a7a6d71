//! From the cells of a sheet to goals.

use super::header::{Column, Columns};
use super::number::Marks;
use super::row::{Row, is_number};
use crate::io::text::quoted;
use crate::mission::frame::Frames;
use crate::mission::{Goal, MissionFile, Point, heading};

/// The most unused columns that a warning lists.
const MAX_LISTED: usize = 20;

/// The rows below the header.
pub(super) struct Table<'a> {
    pub rows: &'a [Row],
    pub columns: &'a Columns,
    pub delimiter: u8,
}

/// Columns that add a height or a heading to each point, but only if every row is sound.
#[derive(Clone, Copy)]
enum Extra {
    Height(Column),
    Yaw(Column),
    Quaternion([Option<Column>; 4]),
    /// A `z` and a `w`, which are a quaternion's if they have its length.
    Pair(Column, Column),
}

impl Extra {
    fn columns(self) -> Vec<Column> {
        match self {
            Self::Height(column) | Self::Yaw(column) => vec![column],
            Self::Quaternion(parts) => parts.into_iter().flatten().collect(),
            Self::Pair(z, w) => vec![z, w],
        }
    }

    fn add(self, point: &Point, row: &Row, marks: Marks) -> Result<Point, String> {
        let mut point = point.clone();
        let part = |column| number("orientation", row, column, marks);
        match self {
            Self::Height(column) => point.z = number("z", row, Some(column), marks)?,
            Self::Yaw(column) => point.yaw = yaw(row, Some(column), marks)?,
            Self::Quaternion(columns) => {
                let [x, y, z, w] = columns.map(part);
                let parts = [x?, y?, z?, w?];
                point.yaw =
                    (parts != [None; 4]).then(|| heading::of_quaternion(parts)).transpose()?;
            }
            Self::Pair(_, w) => match (point.z.take(), part(Some(w))?) {
                (Some(z), Some(w)) if heading::is_unit_pair(z, w) => {
                    point.yaw = Some(heading::of_quaternion([None, None, Some(z), Some(w)])?);
                }
                _ => return Err("z and w are not those of a quaternion".into()),
            },
        }
        point.check().map(|()| point)
    }
}

impl Table<'_> {
    pub fn read(&self) -> Result<MissionFile, String> {
        let Columns { x, y, z, yaw, name, robot, .. } = *self.columns;
        let numeric: Vec<_> = [x, y, own(z), own(yaw)].into_iter().flatten().collect();
        let marks = self.marks(&numeric);
        let goals = self.each_row(|_, row| goal(row, self.columns, marks))?;
        let mut file = MissionFile::of_goals(goals);
        let mut used = [&numeric[..], name.as_slice(), robot.as_slice()].concat();
        for extra in self.extras() {
            let marks = self.marks(&[&numeric[..], &extra.columns()].concat());
            let goals = &mut file.mission.goals;
            match self.each_row(|index, row| extra.add(&goals[index].point, row, marks)) {
                Ok(points) => {
                    goals.iter_mut().zip(points).for_each(|(goal, point)| goal.point = point);
                    used.extend(extra.columns());
                }
                Err(cause) => file.warnings.push(cause),
            }
        }
        // A column of numbers counts the frames of a recording.
        let has_names = |&column: &Column| {
            self.rows.iter().any(|row| row.cell(Some(column)).is_some_and(|cell| !is_number(cell)))
        };
        let frames: Vec<_> = self.columns.frames.iter().copied().filter(has_names).collect();
        file.frame = self.frame(&frames)?;
        used.extend(frames);
        file.warnings.extend(self.unused(&used));
        Ok(file)
    }

    fn each_row<T>(
        &self,
        mut read: impl FnMut(usize, &Row) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let rows = self.rows.iter().enumerate();
        rows.map(|(index, row)| read(index, row).map_err(|fault| row.fault(&fault))).collect()
    }

    fn marks(&self, columns: &[Column]) -> Marks {
        let rows = self.rows.iter();
        let cells =
            rows.flat_map(|row| columns.iter().filter_map(|&column| row.cell(Some(column))));
        Marks::of(cells, self.delimiter)
    }

    fn extras(&self) -> impl Iterator<Item = Extra> {
        let Columns { z, yaw, quaternion: [qx, qy, qz, qw], w, .. } = *self.columns;
        let height = z.filter(|z| !z.is_own).map(Extra::Height);
        let heading = match (yaw, qz, qw.or(w)) {
            (Some(Column { is_own: true, .. }), ..) => None,
            (_, Some(_), Some(w)) => Some(Extra::Quaternion([qx, qy, qz, Some(w)])),
            (Some(yaw), ..) => Some(Extra::Yaw(yaw)),
            _ => own(z).zip(w).map(|(z, w)| Extra::Pair(z, w)),
        };
        height.into_iter().chain(heading)
    }

    fn frame(&self, columns: &[Column]) -> Result<Option<String>, String> {
        let mut frames = Frames::default();
        self.each_row(|_, row| {
            let mut has_frame = false;
            for name in columns.iter().filter_map(|&column| row.cell(Some(column))) {
                has_frame |= frames.add(name)?;
            }
            frames.has_point_without |= !has_frame;
            Ok(())
        })?;
        frames.finish()
    }

    fn unused(&self, used: &[Column]) -> Option<String> {
        let is_used = |index| used.iter().any(|column| column.index == index);
        let titles = self.columns.titles.iter().enumerate();
        let unused = titles.filter(|&(index, title)| !title.is_empty() && !is_used(index));
        let unused: Vec<_> = unused.take(MAX_LISTED).map(|(_, title)| quoted(title)).collect();
        let list = unused.join(", ");
        (!unused.is_empty()).then(|| format!("these columns of the goals are not used: {list}"))
    }
}

fn own(column: Option<Column>) -> Option<Column> {
    column.filter(|column| column.is_own)
}

fn goal(row: &Row, columns: &Columns, marks: Marks) -> Result<Goal, String> {
    // A remark beside the table is harmless, but a number there is likely half of a decimal.
    let mut untitled = row.cells.iter().skip(columns.titles.len());
    if row.width() > columns.count || untitled.any(|cell| is_number(cell)) {
        return Err(format!(
            "{} cells for {} columns; a decimal comma or a name with a comma needs quotes",
            row.width(),
            columns.titles.len()
        ));
    }
    if row.cells.iter().any(|cell| swallows_rows(cell)) {
        return Err("a quote opens here and takes in the rows below; close it".into());
    }
    let point = Point {
        x: number("x", row, columns.x, marks)?.ok_or("x is empty")?,
        y: number("y", row, columns.y, marks)?.ok_or("y is empty")?,
        z: number("z", row, own(columns.z), marks)?,
        yaw: yaw(row, own(columns.yaw), marks)?,
        name: row.cell(columns.name).map(String::from),
    };
    point.check()?;
    Ok(Goal { robot: row.cell(columns.robot).map(String::from), ..point.into() })
}

fn number(
    key: &str,
    row: &Row,
    column: Option<Column>,
    marks: Marks,
) -> Result<Option<f64>, String> {
    let unit = column.and_then(|column| column.unit).unwrap_or(1.0);
    let value = row.cell(column).map(|cell| marks.read(cell).map(|value| value * unit));
    value.transpose().map_err(|fault| format!("{key}: {fault}"))
}

fn yaw(row: &Row, column: Option<Column>, marks: Marks) -> Result<Option<f64>, String> {
    match (number("yaw", row, column, marks)?, column) {
        (Some(yaw), Some(Column { unit: None, .. })) if heading::is_past_a_turn(yaw) => {
            Err(format!(
                "a yaw of {yaw} is more than a turn in radians; title the column `yaw (deg)` or \
             `yaw (rad)`"
            ))
        }
        (yaw, _) => Ok(yaw),
    }
}

/// Whether a later line of a cell has two numbers among delimiters, as a lost row of goals would.
fn swallows_rows(cell: &str) -> bool {
    cell.lines()
        .skip(1)
        .any(|line| line.split([',', ';', '\t', '|']).filter(|part| is_number(part)).count() >= 2)
}
