//! The trials as tables and curves.

use std::fmt;
use std::path::Path;

use super::arena::{MOST_TERMINALS, VARIANTS};
use super::trials::{FULL_WEIGHT, Mean, Setting, TERMINAL_COUNTS, Trials, WEIGHTS};
use crate::error::{Error, ErrorKind, Result};
use crate::io;
use crate::plot::{Canvas, Chart, Colour, Series};

/// Rows of text, of which the first names the columns.
pub(super) struct Table(Vec<Vec<String>>);

impl Table {
    fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(vec![columns.into_iter().map(Into::into).collect()])
    }

    fn add(&mut self, labels: [&str; 2], values: impl IntoIterator<Item = String>) {
        self.0.push(labels.into_iter().map(String::from).chain(values).collect());
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let mut bytes = Vec::new();
        let mut writer = csv::Writer::from_writer(&mut bytes);
        let written = self.0.iter().try_for_each(|row| writer.write_record(row));
        written.map_err(|error| {
            Error::new(ErrorKind::Output, format!("{}: {error}", path.display()))
        })?;
        drop(writer);
        io::replace(path, &bytes)
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for row in &self.0 {
            for (column, text) in row.iter().enumerate() {
                let width = self.0.iter().map(|row| row[column].len()).max().unwrap_or(0);
                if column < 2 {
                    write!(f, "{text:width$}  ")
                } else {
                    write!(f, "  {text:>width$}")
                }?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

pub(super) fn table_1(results: &[Trials]) -> Table {
    let columns = ["expanded", "ms"]
        .into_iter()
        .flat_map(|what| WEIGHTS.map(|weight| format!("{what} w={weight}")));
    let mut table = Table::new(["map".into(), "variant".into()].into_iter().chain(columns));
    for trials in results {
        for (variant, name) in VARIANTS {
            let means = WEIGHTS.map(|weight| {
                trials.mean(Setting {
                    terminals: MOST_TERMINALS,
                    variant,
                    weight,
                    reprioritize: false,
                })
            });
            let expanded = means.map(|mean| format!("{:.1}", mean.expanded));
            table.add(
                [trials.map, name],
                expanded.into_iter().chain(means.map(|mean| format!("{:.3}", mean.milliseconds))),
            );
        }
    }
    table
}

pub(super) fn table_2(results: &[Trials]) -> Table {
    let mut table = Table::new(["map", "route", "min", "mean", "max"]);
    for trials in results {
        for (route, ratios) in ["doubled tree", "improved"].into_iter().zip(&trials.ratios) {
            let fold = |first, step: fn(f64, f64) -> f64| ratios.iter().copied().fold(first, step);
            let figures = [
                fold(f64::INFINITY, f64::min),
                fold(0.0, |a, b| a + b) / ratios.len() as f64,
                fold(0.0, f64::max),
            ];
            table.add([trials.map, route], figures.map(|figure| format!("{figure:.3}")));
        }
    }
    table
}

/// The points of all curves.
pub(super) fn means(results: &[Trials]) -> Table {
    let mut table =
        Table::new(["map", "variant", "terminals", "weight", "reprioritize", "expanded", "ms"]);
    for trials in results {
        for (variant, name) in VARIANTS {
            for setting in Setting::all().filter(|setting| setting.variant == variant) {
                let (Setting { terminals, weight, reprioritize, .. }, mean) =
                    (setting, trials.mean(setting));
                let figures =
                    [format!("{:.1}", mean.expanded), format!("{:.4}", mean.milliseconds)];
                table.add(
                    [trials.map, name],
                    [terminals.to_string(), weight.to_string(), reprioritize.to_string()]
                        .into_iter()
                        .chain(figures),
                );
            }
        }
    }
    table
}

/// Expansions and time, against the terminals and against the weight.
pub(super) fn curves(trials: &Trials) -> Canvas {
    let by_count = TERMINAL_COUNTS.map(|count| (count as f64, count, FULL_WEIGHT));
    let by_weight = WEIGHTS.map(|weight| (weight, MOST_TERMINALS, weight));
    let mut charts = Vec::new();
    for (title, x_label, places) in
        [("w = 1", "terminals", by_count), ("50 terminals", "weight w", by_weight)]
    {
        let mut chart = |y_label: &str, figure: fn(Mean) -> f64| {
            let mut series = Vec::new();
            for (index, (variant, name)) in VARIANTS.into_iter().enumerate() {
                series.extend([false, true].map(|reprioritize| {
                    Series {
                        name: if reprioritize { "   re-prioritised" } else { name }.into(),
                        points: places
                            .map(|(x, terminals, weight)| {
                                [
                                    x,
                                    figure(trials.mean(Setting {
                                        terminals,
                                        variant,
                                        weight,
                                        reprioritize,
                                    })),
                                ]
                            })
                            .into(),
                        colour: Colour::nth(index),
                        dashed: reprioritize,
                    }
                }));
            }
            let title = format!("{}, {title}", trials.map);
            charts.push(
                Chart {
                    title,
                    x_label: x_label.into(),
                    y_label: y_label.into(),
                    logarithmic: true,
                    series,
                }
                .draw(),
            );
        };
        chart("nodes expanded", |mean| mean.expanded);
        chart("milliseconds", |mean| mean.milliseconds);
    }
    Canvas::tile(&charts, 2)
}
