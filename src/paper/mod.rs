//! `sstar paper`: the experiments of the S* paper, on maps that the user names.

mod arena;
mod picture;
mod report;
mod trials;

use std::io::Write;
use std::path::PathBuf;

use indicatif::ProgressBar;

use crate::error::{Error, ErrorKind, Result};
use arena::Arena;
use trials::{TERMINAL_COUNTS, Trials};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Moving AI maps, searched with 100 random border landmarks as in the paper
    #[arg(value_name = "MAP", required_unless_present = "exact")]
    maps: Vec<PathBuf>,
    /// A further map, searched with true distances as the heuristic, as the paper's maze is
    #[arg(long, value_name = "MAP")]
    exact: Vec<PathBuf>,
    /// The folder for the CSV files and plots
    #[arg(long, value_name = "FOLDER", default_value = "paper-results")]
    out: PathBuf,
    /// Random instances for each map and number of terminals
    #[arg(long, default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..))]
    instances: u32,
    /// Chooses the terminals and the landmarks
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { maps, exact, out, instances, seed } = arguments;
    let named = maps.iter().map(|path| (path, false)).chain(exact.iter().map(|path| (path, true)));
    let arenas =
        named.map(|(path, exact)| Arena::load(path, exact, *seed)).collect::<Result<Vec<_>>>()?;
    for (index, arena) in arenas.iter().enumerate() {
        if arenas[..index].iter().any(|earlier| earlier.name == arena.name) {
            return Err(Error::map(format!(
                "two maps are named {:?}, and so would their plots be",
                arena.name
            )));
        }
    }
    let unwritable = |what: &str, error| {
        Error::new(ErrorKind::Output, format!("{what}: cannot be written: {error}"))
    };
    std::fs::create_dir_all(out).map_err(|error| unwritable(&out.to_string_lossy(), error))?;

    let progress =
        ProgressBar::new((arenas.len() * TERMINAL_COUNTS.len()) as u64 * u64::from(*instances));
    let mut results = Vec::new();
    for arena in &arenas {
        let trials = Trials::run(arena, *instances, *seed, &progress)?;
        report::curves(&trials).save(&out.join(format!("{}-curves.png", arena.name)))?;
        picture::expansions(arena, *seed)?
            .save(&out.join(format!("{}-expanded.png", arena.name)))?;
        results.push(trials);
    }
    progress.finish_and_clear();

    let (first, second) = (report::table_1(&results), report::table_2(&results));
    first.save(&out.join("table1.csv"))?;
    second.save(&out.join("table2.csv"))?;
    report::means(&results).save(&out.join("curves.csv"))?;
    let text = format!(
        "Table 1: nodes expanded, and milliseconds, for 50 terminals\n{first}\nTable 2: route cost over tree cost\n{second}"
    );
    std::io::stdout()
        .write_all(text.as_bytes())
        .map_err(|error| unwritable("standard output", error))
}
