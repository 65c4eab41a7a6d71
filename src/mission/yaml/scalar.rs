//! The ways to write a single value.

use crate::io::text::{self, folded, quoted, unknown};
use crate::io::tree::{Fault, Node};
use crate::mission::units::{self, Quantity};
use crate::mission::{Laps, Objective, Wait};

pub(super) fn number(node: &Node) -> Result<f64, Fault> {
    node.number().ok_or_else(|| match node.text() {
        Some(word) if !node.is_null() => node.fault(text::not_a_number(word)),
        _ => node.expected("a number"),
    })
}

/// A number, and the size of any unit that follows it, as in `90 deg`.
pub(super) fn measure(node: &Node, quantity: Quantity) -> Result<(f64, Option<f64>), Fault> {
    let word = node.text().unwrap_or_default();
    let digits = word.trim_end_matches(|c: char| c.is_alphabetic() || c == '°');
    let unit = folded(&word[digits.len()..]);
    match text::number(digits) {
        Some(number) if units::is_unit(&unit) => {
            Ok((number, Some(quantity.size_of(&unit).map_err(|cause| node.fault(cause))?)))
        }
        _ => Ok((number(node)?, None)),
    }
}

/// In metres. Without a unit of its own, it has that of the file's lengths.
pub(super) fn length(node: &Node, unit: Option<f64>) -> Result<f64, Fault> {
    measure(node, Quantity::Length).map(|(number, own)| number * own.or(unit).unwrap_or(1.0))
}

/// A share of one, which may be written as `80%`.
pub(super) fn share(node: &Node) -> Result<f64, Fault> {
    let percent = node.text().and_then(|word| text::number(word.strip_suffix('%')?.trim_end()));
    percent.map_or_else(|| number(node), |percent| Ok(percent / 100.0))
}

pub(super) fn text(node: &Node) -> Result<&str, Fault> {
    node.text().ok_or_else(|| node.expected("text"))
}

pub(super) fn truth(node: &Node) -> Result<bool, Fault> {
    let word = node.number().map(|number| number.to_string());
    let word = word.as_deref().or(node.text()).ok_or_else(|| node.expected("true or false"))?;
    text::truth(word)
        .ok_or_else(|| node.fault(format!("{} is neither true (1) nor false (0)", quoted(word))))
}

pub(super) fn objective(node: &Node) -> Result<Objective, Fault> {
    let word = text(node)?;
    match folded(word).as_str() {
        "min_max" | "minmax" => Ok(Objective::MinMax),
        "min_sum" | "minsum" => Ok(Objective::MinSum),
        _ => Err(node.fault(unknown("objective", word, &["min_max", "min_sum"]))),
    }
}

pub(super) fn wait(node: &Node) -> Result<Wait, Fault> {
    match node.number() {
        Some(seconds) => Ok(Wait::seconds(seconds)),
        None if is_word(node, "until_resumed") => Ok(Wait::UntilResumed),
        None => Err(node.expected("a number of seconds or `until_resumed`")),
    }
}

pub(super) fn laps(node: &Node) -> Result<Laps, Fault> {
    // In a ROS message, the largest count stands for `endless`.
    let is_count = |count: &f64| count.fract() == 0.0 && (1.0..u32::MAX.into()).contains(count);
    match node.number().filter(is_count) {
        Some(count) => Ok(Laps::Count(count as u32)),
        None if is_word(node, "endless") => Ok(Laps::Endless),
        None => Err(node.expected("a whole number from 1 or `endless`")),
    }
}

fn is_word(node: &Node, word: &str) -> bool {
    node.text().is_some_and(|text| folded(text) == word)
}
