//! A goal's window, skills, priority and action.
//!
//! Other programs' files have keys of these names in other senses, such as `priority: high`. Those files
//! must load, so outside `deliveries` a value that does not fit is left unused with a warning.

use super::context::{Context, Scope, Usage, set_once};
use super::scalar;
use crate::io::tree::{Entry, Fault, Node};
use crate::mission::keys::plain;
use crate::mission::validate::{check_skills, check_word};
use crate::mission::{Goal, Window};

pub(super) const KEYS: [&str; 4] = ["window", "skills", "priority", "action"];

#[derive(Default)]
pub(super) struct Options {
    window: Option<Window>,
    skills: Option<Vec<String>>,
    priority: Option<i32>,
    action: Option<String>,
}

impl Options {
    /// Says whether the entry was taken.
    pub fn take(
        &mut self,
        context: &mut Context,
        entry: &Entry,
        scope: Scope,
    ) -> Result<bool, Fault> {
        let (key, node) = (plain(&entry.key), &entry.node);
        let (taken, form) = match key.as_str() {
            _ if scope.usage == Usage::Place || !KEYS.contains(&key.as_str()) => return Ok(false),
            _ if node.is_null() => return Ok(true),
            "window" => (
                window(node).and_then(|it| set_once(&mut self.window, it, entry)),
                "[earliest, latest] in seconds",
            ),
            "skills" => (
                skills(node).and_then(|it| set_once(&mut self.skills, it, entry)),
                "a list of names",
            ),
            "priority" => (
                priority(node).and_then(|it| set_once(&mut self.priority, it, entry)),
                "a whole number",
            ),
            _ => (action(node).and_then(|it| set_once(&mut self.action, it, entry)), "a name"),
        };
        if taken.is_ok() || scope.usage == Usage::Delivery {
            return taken.map(|()| true);
        }
        let advice = format!("a goal's `{key}` is used only if it is {form}");
        if !context.warnings.contains(&advice) {
            context.warnings.push(advice);
        }
        Ok(false)
    }

    /// Adds to what the goal has already.
    pub fn apply(&self, goal: &mut Goal) {
        goal.window = self.window.or(goal.window);
        goal.priority = self.priority.unwrap_or(goal.priority);
        goal.action = self.action.clone().or(goal.action.take());
        for skill in self.skills.iter().flatten() {
            if !goal.skills.contains(skill) {
                goal.skills.push(skill.clone());
            }
        }
    }
}

/// Either time may be null, for no limit.
fn window(node: &Node) -> Result<Window, Fault> {
    let Some([earliest, latest]) = node.items() else {
        return Err(node.expected("[earliest, latest] in seconds"));
    };
    let seconds =
        |node: &Node, none: f64| if node.is_null() { Ok(none) } else { scalar::number(node) };
    let window = Window::new(seconds(earliest, 0.0)?, seconds(latest, f64::INFINITY)?);
    window.check().map_err(|cause| node.fault(cause))?;
    Ok(window)
}

/// A list of names, or a single one.
pub(super) fn skills(node: &Node) -> Result<Vec<String>, Fault> {
    let items = node.items().unwrap_or(std::slice::from_ref(node));
    let name = |item: &Node| match item.text() {
        Some(name) if node.items().is_some() || item.number().is_none() => Ok(name.to_owned()),
        _ => Err(node.expected("a list of names")),
    };
    let skills = items.iter().map(name).collect::<Result<Vec<_>, _>>()?;
    check_skills(&skills).map_err(|cause| node.fault(cause))?;
    Ok(skills)
}

fn priority(node: &Node) -> Result<i32, Fault> {
    let is_whole = |number: &f64| number.fract() == 0.0 && number.abs() <= i32::MAX.into();
    node.number()
        .filter(is_whole)
        .map(|number| number as i32)
        .ok_or_else(|| node.expected("a whole number"))
}

fn action(node: &Node) -> Result<String, Fault> {
    let name = scalar::text(node)?;
    check_word("action", name).map_err(|cause| node.fault(cause))?;
    Ok(name.into())
}
