//! Missions in YAML or JSON, in any layout that can mean only one thing.
//!
//! `shape` tells what a value may be, `document` finds the goals by that, and `point` reads each.
//! `context` holds what applies to several points, such as their frame.

mod context;
mod deliveries;
mod document;
mod fleet;
mod geographic;
mod holder;
mod options;
mod point;
mod quaternion;
mod scalar;
mod settings;
mod shape;
mod writer;

use super::{End, MissionFile, Point, frame};
use crate::Config;
use crate::io::text::quoted;
use crate::io::tree::{self, Fault, Node};
use context::{Context, Scope};
pub(super) use writer::write;

pub(super) fn parse(text: &str, config: &Config) -> Result<MissionFile, String> {
    for (number, line) in (1..).zip(text.lines()) {
        refuse_decimal_commas(line).map_err(|fault| format!("line {number}: {fault}"))?;
    }
    let Some(earth) = config.geo_frame() else { return tree::read(text, document::read) };
    tree::read(text, |first, more| {
        let (mut documents, mut is_geographic) =
            ([std::slice::from_ref(first), more].concat(), false);
        for document in &mut documents {
            is_geographic |= geographic::project(document, &earth)?;
        }
        let file = document::read(&documents[0], &documents[1..])?;
        let named = file.frame.as_deref().filter(|_| is_geographic);
        frame::check_geographic(named, config).map_err(|cause| first.fault(cause))?;
        Ok(file)
    })
}

/// Refuses `[1,5, 2]`, which YAML reads as three numbers where the writer likely meant two.
fn refuse_decimal_commas(line: &str) -> Result<(), String> {
    let code = line.split('#').next().unwrap_or(line);
    for (list, _) in code.split('[').skip(1).filter_map(|rest| rest.split_once(']')) {
        let is_whole = list.chars().all(|c| c.is_ascii_digit() || "-, ".contains(c));
        let has_tight = list.split(',').skip(1).any(|part| part.starts_with(char::is_numeric));
        if is_whole && has_tight && list.trim_end().contains(", ") {
            return Err(format!(
                "{} may have decimal commas; write decimals with a point, and a space after each \
                 comma",
                quoted(&format!("[{list}]"))
            ));
        }
    }
    Ok(())
}

/// Reads a point from the command line: `X,Y`, `X,Y,Z`, or any form that a file allows.
pub(crate) fn parse_point(text: &str) -> Result<Point, String> {
    parse_argument(text, point::start)
}

/// Reads an end from the command line: a point, `start` or `any`.
pub(crate) fn parse_end(text: &str) -> Result<End, String> {
    parse_argument(text, point::end)
}

fn parse_argument<T>(
    text: &str,
    read: fn(&mut Context, &Node, Scope) -> Result<T, Fault>,
) -> Result<T, String> {
    let text = text.trim();
    let is_bare = text.contains(',') && !text.starts_with(['[', '{']);
    let text = if is_bare { format!("[{text}]") } else { text.into() };
    refuse_decimal_commas(&text)?;
    tree::read(&text, |node, more| {
        if let Some(second) = more.first() {
            return Err(second.fault("there is more than one document"));
        }
        let mut context = Context::new([node]);
        let value = read(&mut context, node, Scope::default())?;
        let (frame, warnings) = context.finish(node)?;
        if frame.is_some() {
            return Err(node.fault("a point given here is in the map's frame, and names none"));
        }
        for warning in warnings {
            log::warn!("{warning}");
        }
        Ok(value)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{jumble, seeded};

    #[test]
    fn a_fuzzed_argument_is_a_sound_point_or_is_refused_in_plain_words() {
        let parts = "1|2|,|,|.|-|e9|[|]|{|}|x: |y: |yaw: |name: | |\n|'|deg|cm|.nan|start|---|&a|*a|\u{1b}|２";
        for seed in 0..seeded(5_000).cases {
            let text = jumble(parts, &mut fastrand::Rng::with_seed(seed.into()));
            match parse_end(&text) {
                Ok(End::At(point)) => assert_eq!(parse_point(&text).and(point.check()), Ok(())),
                Ok(_) => assert!(text.contains("start") || !text.contains(['1', '2']), "{text:?}"),
                Err(refusal) => assert!(!refusal.contains(char::is_control), "{refusal:?}"),
            }
        }
    }
}
