//! The Point Cloud Library's files, in all three encodings.

use super::leaves::check_count;
use super::lzf;
use crate::io::text::quoted;

/// The most bytes of a point, and of all points once they are unpacked.
const MAX_RECORD: usize = 1 << 20;
const MAX_UNPACKED: usize = 1 << 31;

/// The x, y and z of each point, numbers or not.
pub(super) fn parse(bytes: &[u8]) -> Result<Vec<[f64; 3]>, String> {
    let (header, data) = Header::read(bytes)?;
    let (layout, count) = (header.layout()?, header.points()?);
    check_count(count, "points")?;
    match header.words("DATA").join(" ").to_lowercase().as_str() {
        "ascii" => from_text(&String::from_utf8_lossy(data), &layout, count),
        "binary" => {
            // The library pads its files to whole pages, with zeros.
            let (data, rest) = data
                .split_at_checked(count * layout.bytes)
                .ok_or_else(|| miscount(count, data.len() / layout.bytes))?;
            if rest.iter().any(|byte| *byte != 0 && !byte.is_ascii_whitespace()) {
                return Err(miscount(count, count + rest.len().div_ceil(layout.bytes)));
            }
            let point = |record: &[u8]| layout.axes.map(|axis| axis.read(&record[axis.byte..]));
            Ok(data.chunks_exact(layout.bytes).map(point).collect())
        }
        "binary_compressed" => {
            // Here all values of a field lie side by side.
            let data = unpack(data, count, layout.bytes)?;
            let point = |index: usize| {
                layout.axes.map(|axis| axis.read(&data[axis.byte * count + axis.size * index..]))
            };
            Ok((0..count).map(point).collect())
        }
        other => {
            Err(format!("DATA must be ascii, binary or binary_compressed, not {}", quoted(other)))
        }
    }
}

fn miscount(said: usize, found: usize) -> String {
    format!("the header says {said} points, but the file holds {found}")
}

fn from_text(text: &str, layout: &Layout, count: usize) -> Result<Vec<[f64; 3]>, String> {
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    if lines().count() != count {
        return Err(miscount(count, lines().count()));
    }
    let mut words = Vec::new();
    let point = |(index, line)| {
        words.clear();
        words.extend(str::split_ascii_whitespace(line));
        if words.len() != layout.words {
            return Err(format!("point {index} has {} values, not {}", words.len(), layout.words));
        }
        let [x, y, z] = layout.axes.map(|axis| {
            let word: &str = words[axis.word];
            word.parse().map_err(|_| format!("point {index}: {} is not a number", quoted(word)))
        });
        Ok([x?, y?, z?])
    };
    lines().enumerate().map(point).collect()
}

fn unpack(data: &[u8], count: usize, record: usize) -> Result<Vec<u8>, String> {
    let short = "the compressed data is cut short";
    let (packed, data) = data.split_first_chunk().ok_or(short)?;
    let (unpacked, data) = data.split_first_chunk().ok_or(short)?;
    let [packed, unpacked] = [packed, unpacked].map(|size| u32::from_le_bytes(*size) as usize);
    if unpacked != count * record {
        return Err(miscount(count, unpacked / record));
    }
    if unpacked > MAX_UNPACKED {
        return Err(format!("its data unpacks to more than {} GiB", MAX_UNPACKED >> 30));
    }
    lzf::unpack(data.get(..packed).ok_or(short)?, unpacked)
        .ok_or_else(|| "the compressed data is damaged".into())
}

/// Where a point's x, y or z stands.
#[derive(Clone, Copy)]
struct Axis {
    word: usize,
    byte: usize,
    size: usize,
    convert: fn([u8; 8]) -> f64,
}

impl Axis {
    fn read(self, bytes: &[u8]) -> f64 {
        let mut wide = [0; 8];
        wide[..self.size].copy_from_slice(&bytes[..self.size]);
        (self.convert)(wide)
    }
}

/// What turns a value's bytes, filled up with zeros, into its number.
fn converter(kind: &str, size: usize) -> Option<fn([u8; 8]) -> f64> {
    Some(match (kind, size) {
        ("F", 4) => |bytes| f32::from_bits(u64::from_le_bytes(bytes) as u32).into(),
        ("F", 8) => f64::from_le_bytes,
        ("I", 1) => |bytes| (bytes[0] as i8).into(),
        ("I", 2) => |bytes| (i64::from_le_bytes(bytes) as i16).into(),
        ("I", 4) => |bytes| (i64::from_le_bytes(bytes) as i32).into(),
        ("I", 8) => |bytes| i64::from_le_bytes(bytes) as f64,
        ("U", 1 | 2 | 4 | 8) => |bytes| u64::from_le_bytes(bytes) as f64,
        _ => return None,
    })
}

/// A point's axes, and its length as text and as bytes.
struct Layout {
    axes: [Axis; 3],
    words: usize,
    bytes: usize,
}

/// Each line's key and its other words.
struct Header<'a>(Vec<(&'a str, Vec<&'a str>)>);

impl<'a> Header<'a> {
    /// Also gives all that follows the header.
    fn read(bytes: &'a [u8]) -> Result<(Self, &'a [u8]), String> {
        const MAX_LINES: usize = 1000;
        const MAX_WORDS: usize = 10_000;
        let (mut lines, mut read) = (Vec::new(), 0);
        for line in bytes.split_inclusive(|&byte| byte == b'\n').take(MAX_LINES) {
            read += line.len();
            let mut words = str::from_utf8(line).unwrap_or_default().split_whitespace();
            let Some(key) = words.next() else { continue };
            lines.push((key, words.take(MAX_WORDS).collect()));
            if key.eq_ignore_ascii_case("DATA") {
                return Ok((Self(lines), &bytes[read..]));
            }
        }
        Err("this is no PCD file: its header does not end in a line that begins with DATA".into())
    }

    fn words(&self, key: &str) -> &[&'a str] {
        self.0.iter().find(|line| line.0.eq_ignore_ascii_case(key)).map_or(&[], |line| &line.1)
    }

    fn numbers(&self, key: &str) -> Result<Vec<usize>, String> {
        let number = |word: &&str| {
            word.parse().map_err(|_| format!("{key}: {} is no whole number", quoted(word)))
        };
        self.words(key).iter().map(number).collect()
    }

    fn points(&self) -> Result<usize, String> {
        let [points, width, height] = ["POINTS", "WIDTH", "HEIGHT"]
            .map(|key| self.numbers(key).map(|all| all.first().copied()));
        let height = height?.unwrap_or(1);
        match (points?, width?.map(|width| width.saturating_mul(height))) {
            (Some(points), Some(area)) if points != area => {
                Err(format!("POINTS is {points}, but WIDTH times HEIGHT is {area}"))
            }
            (points, area) => points.or(area).ok_or_else(|| "the header has no POINTS".into()),
        }
    }

    fn layout(&self) -> Result<Layout, String> {
        let (names, kinds) = (self.words("FIELDS"), self.words("TYPE"));
        let (sizes, mut counts) = (self.numbers("SIZE")?, self.numbers("COUNT")?);
        if counts.is_empty() {
            counts = vec![1; names.len()];
        }
        if [kinds.len(), sizes.len(), counts.len()] != [names.len(); 3] {
            return Err("FIELDS, SIZE, TYPE and COUNT must each have a word for each field".into());
        }
        let (mut found, mut word, mut byte) = ([None; 3], 0, 0);
        for (field, name) in names.iter().enumerate() {
            let (kind, size, count) = (kinds[field].to_uppercase(), sizes[field], counts[field]);
            let fits = count <= MAX_RECORD && byte <= MAX_RECORD;
            let convert = converter(&kind, size).filter(|_| fits).ok_or_else(|| {
                format!("the field {} has an impossible TYPE, SIZE or COUNT", quoted(name))
            })?;
            let axis = ["x", "y", "z"].iter().position(|axis| name.eq_ignore_ascii_case(axis));
            if let Some(axis) = axis.filter(|_| count == 1) {
                found[axis] = Some(Axis { word, byte, size, convert });
            }
            (word, byte) = (word + count, byte + size * count);
        }
        let [Some(x), Some(y), Some(z)] = found else {
            return Err("FIELDS must name x, y and z, each with a COUNT of 1".into());
        };
        Ok(Layout { axes: [x, y, z], words: word, bytes: byte })
    }
}
