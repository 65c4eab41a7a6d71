//! Pictures of maps and plans, drawn with no help from the system's fonts or libraries.

mod animation;
mod canvas;
mod chart;
mod plan;
mod view;

pub(crate) use animation::save_animation;
pub(crate) use canvas::{Align, Canvas, Colour, Pen, Text};
pub(crate) use chart::{Chart, Series};
pub(crate) use plan::draw_plan;
pub(crate) use view::View;

/// The step of 1, 2 or 5 times a power of ten that is greatest without exceeding `most`.
fn round_step(most: f64) -> f64 {
    let power = 10_f64.powf(most.log10().floor());
    [5.0, 2.0].map(|digit| digit * power).into_iter().find(|&step| step <= most).unwrap_or(power)
}

/// Round values from `low` to `high`, at most about `count` of them, each with its label.
fn ticks(low: f64, high: f64, count: f64) -> impl Iterator<Item = (f64, String)> {
    let step = round_step(2.5 * (high - low) / count);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let multiples = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
    multiples.map(move |multiple| {
        let value = multiple as f64 * step;
        (value, format!("{value:.decimals$}"))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn ticks_are_round_and_cover_the_range() {
        let labels = |low, high| super::ticks(low, high, 8.0).map(|t| t.1).collect::<Vec<_>>();
        assert_eq!(labels(0.0, 1.0), ["0.0", "0.2", "0.4", "0.6", "0.8", "1.0"]);
        assert_eq!(labels(-13.0, 27.0), ["-10", "0", "10", "20"]);
    }
}
