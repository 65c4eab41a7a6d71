//! The vertices of a PLY file, as text or binary.

use std::borrow::Cow;

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{Encoding, Property, PropertyAccess, PropertyAccessResult, PropertyType};

use super::leaves::check_count;
use crate::io::text::quoted;

const AXES: [&str; 3] = ["x", "y", "z"];

/// The x, y and z of each vertex, numbers or not, and how many faces join them.
pub(super) fn parse(bytes: &[u8]) -> Result<(Vec<[f64; 3]>, usize), String> {
    let (parser, mut reader) = (Parser::<Vertex>::new(), Reader::new(bytes));
    let header = parser
        .read_header(&mut reader)
        .map_err(|error| format!("the PLY header is malformed: {}", quoted(&error.to_string())))?;
    let vertices = header.elements.get("vertex").ok_or("the file has no element `vertex`")?;
    let has = |axis: &str| {
        let property = vertices.properties.get(axis);
        property.is_some_and(|it| matches!(it.data_type, PropertyType::Scalar(_)))
    };
    if !AXES.into_iter().all(has) {
        return Err("the vertices must have the properties x, y and z".into());
    }
    let data = reader.into_inner();
    let data = if header.encoding == Encoding::Ascii { in_digits(data) } else { data.into() };
    let mut reader = Reader::new(&*data);
    let mut elements = header.elements.values().filter(|element| element.count > 0);
    let mut points = Vec::new();
    while let Some(element) = elements.next() {
        let (name, count) = (quoted(&element.name), element.count);
        let fault =
            |fault: &str| format!("the header says {count} of the element {name}, but {fault}");
        check_count(count, "elements")?;
        if count > data.len() || element.properties.is_empty() {
            return Err(fault("the data is too short for them"));
        }
        let items =
            parser.read_payload_for_element(&mut reader, element, &header).map_err(|error| {
                fault(&format!(
                    "the data is cut short or malformed: {}",
                    quoted(&error.to_string())
                ))
            })?;
        if element.name == vertices.name {
            if elements.next().is_none() && !reader.get_ref().trim_ascii().is_empty() {
                return Err(fault("the data goes on after them"));
            }
            points.extend(items.into_iter().map(|vertex| vertex.0));
            break;
        }
    }
    Ok((points, header.elements.get("face").map_or(0, |faces| faces.count)))
}

/// Text in which `nan` and `inf`, which the parser refuses, are a number too large to be finite.
fn in_digits(text: &[u8]) -> Cow<'_, [u8]> {
    if !text.iter().any(|byte| byte.eq_ignore_ascii_case(&b'n')) {
        return text.into();
    }
    let mut digits = Vec::with_capacity(text.len());
    for spaced in text.split_inclusive(u8::is_ascii_whitespace) {
        let word = spaced.trim_ascii_end();
        let number = str::from_utf8(word).ok().and_then(|word| word.parse::<f64>().ok());
        digits.extend(if number.is_some_and(|it| !it.is_finite()) { b"1e999" } else { word });
        digits.extend(&spaced[word.len()..]);
    }
    digits.into()
}

struct Vertex([f64; 3]);

impl PropertyAccess for Vertex {
    fn new() -> Self {
        Self([f64::NAN; 3])
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        let Some(axis) = AXES.iter().position(|&axis| axis == name) else {
            return PropertyAccessResult::Ignored;
        };
        self.0[axis] = match property {
            Property::Double(value) => value,
            Property::Int(value) => value.into(),
            Property::UInt(value) => value.into(),
            narrow => narrow.to_f32_lossy().map_or(f64::NAN, f64::from),
        };
        PropertyAccessResult::Set
    }
}
