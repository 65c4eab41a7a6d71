//! The grid files of the Moving AI benchmarks.

use super::{Frame, Map, Origin, Rows, count_cells};
use crate::io::text::{folded, quoted, unknown};

/// Puts the centre of column x in text row y at (x, y), as the `.scen` files have it.
const ORIGIN: Origin = Origin { x: -0.5, y: -0.5, yaw: 0.0 };

/// Stands in [`TERRAIN`] for a byte that is none.
const INVALID: i8 = -1;

/// Each byte's cell value. Ground and swamp are passable; out of bounds, trees and water are not.
const TERRAIN: [i8; 256] = {
    let mut table = [INVALID; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = match byte.to_ascii_uppercase() {
            b'.' | b'G' | b'S' => 0,
            b'@' | b'O' | b'T' | b'W' => 100,
            _ => INVALID,
        };
        byte += 1;
    }
    table
};

/// Whether the text begins as such a file does.
pub(super) fn has_header(text: &str) -> bool {
    text.trim_start().get(..5).is_some_and(|start| start.eq_ignore_ascii_case("type "))
}

pub(super) fn parse(text: &str) -> Result<Map, String> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let (width, height) = parse_header(&mut lines)?;
    let mut values = Vec::with_capacity(count_cells(width, height)?.min(text.len()));
    for row in 0..height {
        let Some((number, line)) = lines.next() else {
            return Err(format!("the header says {height} rows, but the file ends after {row}"));
        };
        values.extend(line.bytes().map(|byte| TERRAIN[usize::from(byte)]));
        if values[row * width..].contains(&INVALID) {
            let is_terrain = |&c: &char| c.is_ascii() && TERRAIN[c as usize] != INVALID;
            let character: String = line.chars().skip_while(is_terrain).take(1).collect();
            return Err(format!(
                "line {number}: {} is no terrain; expected one of . G S @ O T W",
                quoted(&character)
            ));
        }
        if line.len() != width {
            return Err(format!(
                "line {number} has {} cells, but the header says {width}",
                line.len()
            ));
        }
    }
    if let Some((number, _)) = lines.next() {
        return Err(format!("line {number}: more rows than the {height} that the header says"));
    }
    Ok(Map {
        width,
        height,
        frame: Frame::new(1.0, ORIGIN)?,
        values: Rows::new(values, width),
        volume: None,
    })
}

/// Reads up to the line `map`, and returns the width and the height.
fn parse_header<'a>(
    lines: &mut impl Iterator<Item = (usize, &'a str)>,
) -> Result<(usize, usize), String> {
    let (mut width, mut height) = (None, None);
    for (number, line) in lines {
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let size = match folded(key).as_str() {
            "type" => continue,
            "width" => &mut width,
            "height" => &mut height,
            "map" => {
                let missing = || "the header needs both a width and a height".into();
                return width.zip(height).ok_or_else(missing);
            }
            _ => {
                let known = ["type", "height", "width", "map"];
                return Err(format!("line {number}: {}", unknown("header", key, &known)));
            }
        };
        let whole = value.trim().parse();
        *size = Some(whole.map_err(|_| format!("line {number}: {} is no size", quoted(value)))?);
    }
    Err("the header does not end in a line that says `map`".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cell_centres_lie_at_their_column_and_text_row() {
        let map = parse("Type octile\nWIDTH 4\nheight  2\nmap\n.GS@ \nOtW.\n\n").unwrap();
        assert_eq!((map.width, map.height), (4, 2));
        assert_eq!(*map.values, [0, 0, 0, 100, 100, 100, 100, 0]);
        assert_eq!(map.frame.to_cells(3.0, 1.0), [3.5, 1.5].into());
    }

    #[test]
    fn each_fault_is_named() {
        for (text, cause) in [
            ("height 2\nwidth 2\nmap\n..\n", "ends after 1"),
            ("height 1\nwidth 2\nmap\n..\n..\n", "line 5: more rows"),
            ("height 2\nwidth 2\nmap\n.\n...\n", "line 4 has 1 cells"),
            ("height 1\nwidth 2\nmap\n.é\n", "\"é\" is no terrain"),
            ("height 65536\nwidth 65536\nmap\n", "limits"),
            ("height 0\nwidth 2\nmap\n", "empty"),
            ("height -1\n", "\"-1\" is no size"),
            ("heigth 1\n", "did you mean \"height\""),
            ("height 1\nmap\n.\n", "both a width and a height"),
            ("", "does not end"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.contains(cause), "{text:?} gave {error}");
        }
    }
}
