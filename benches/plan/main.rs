//! The planner beside its rivals, and against its own size. `docs/performance.md` has the method.
//!
//! Criterion does the timing, and the ratios of one run follow as tables. A word after `--` picks
//! one of `memory`, `hierarchy`, `command`, `live`, `tree`, `variants`, `growth` and `fleet`.

mod fleet;
mod headline;
mod maps;
mod python;

use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};
use maps::Site;
use sstar_planner::bench::Rival;
use sstar_planner::{Config, End, Mission, Plan, Planner, Point, Variant};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each figure is a mean over this many random missions.
const MISSIONS: usize = 8;
const GOALS: usize = 50;

type Section = fn(&mut Criterion) -> Vec<String>;

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .nresamples(2000);
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    // Memory comes first, as a process's peak never falls.
    let sections: [(&str, Section); 8] = [
        ("memory", |_| memory()),
        ("hierarchy", |_| headline::hierarchy()),
        ("command", |_| headline::command()),
        ("live", |_| headline::live()),
        ("tree", tree),
        ("variants", variants),
        ("growth", growth),
        ("fleet", |_| fleet::table()),
    ];
    let chosen = sections
        .into_iter()
        .filter(|(name, _)| wanted.as_ref().is_none_or(|wanted| wanted == name));
    let tables: Vec<_> = chosen.map(|(_, section)| section(&mut criterion).join("\n")).collect();
    println!("\n{}", tables.join("\n\n"));
}

/// The mean milliseconds of `run`, which times itself, over some missions.
fn mean(
    criterion: &mut Criterion,
    name: &str,
    missions: &[Vec<Point>],
    mut run: impl FnMut(&[Point]) -> Duration,
) -> f64 {
    let mut rounds = Vec::new();
    criterion.benchmark_group(name).sampling_mode(SamplingMode::Flat).bench_function(
        "8 missions",
        |bencher| {
            bencher.iter_custom(|count| {
                let first = rounds.len();
                rounds.extend(
                    (0..count).map(|_| missions.iter().map(|points| run(points)).sum::<Duration>()),
                );
                rounds[first..].iter().sum()
            });
        },
    );
    rounds.sort_unstable();
    1e3 * rounds[rounds.len() / 2].as_secs_f64() / missions.len() as f64
}

fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let began = Instant::now();
    std::hint::black_box(work());
    began.elapsed()
}

fn missions(rival: &Rival, goals: usize) -> Vec<Vec<Point>> {
    let mut rng = fastrand::Rng::with_seed(0);
    (0..MISSIONS).map(|_| rival.random_points(goals + 1, &mut rng)).collect()
}

fn planner(site: &Site, adjust: impl FnOnce(&mut Config)) -> Planner {
    let mut config = site.config.clone();
    adjust(&mut config);
    Planner::new(&site.map, &config).expect("the map has free cells")
}

/// A closed tour from the first point.
fn tour(planner: &Planner, points: &[Point]) -> Plan {
    planner
        .plan(&Mission::new(points[0].clone(), points[1..].to_vec(), End::Start))
        .expect("the points are connected")
}

fn header(columns: &[&str]) -> Vec<String> {
    vec![format!("| {} |", columns.join(" | ")), format!("|{}", " --- |".repeat(columns.len()))]
}

fn memory() -> Vec<String> {
    let mut table = header(&["2000 × 2000 hall", "Goals", "Peak MB so far"]);
    for site in maps::both_costs("hall", &maps::hall(2000)) {
        let points = Rival::new(&site.map, &site.config)
            .random_points(1001, &mut fastrand::Rng::with_seed(0));
        let planner = planner(&site, |_| ());
        for goals in [50, 1000] {
            tour(&planner, &points[..=goals]);
            let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
            let peak = status.lines().find_map(|line| {
                line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok()
            });
            table.push(format!(
                "| {} | {goals} | {:.0} |",
                site.name,
                peak.unwrap_or(f64::NAN) * 1024.0 / 1e6
            ));
        }
    }
    table
}

fn tree(criterion: &mut Criterion) -> Vec<String> {
    let mut table = header(&[
        "Map",
        "Prepare ms",
        "Whole plan ms",
        "S*-MM tree ms",
        "Mehlhorn",
        "Mehlhorn on corners",
        "rustworkx",
    ]);
    for site in maps::sites() {
        let (planner, mut rival) = (planner(&site, |_| ()), Rival::new(&site.map, &site.config));
        let missions = missions(&rival, GOALS);
        let first = tour(&planner, &missions[0]);
        assert!(
            (rival.mehlhorn(&missions[0]) / first.tree_cost - 1.0).abs() < 1e-9,
            "the trees differ"
        );
        let has_corners = rival.mehlhorn_on_corners(&missions[0]).is_some();
        let foreign = python::milliseconds("tree", &rival, &missions[0]);

        let mut measure = |what, run: &mut dyn FnMut(&[Point]) -> Duration| {
            mean(criterion, &format!("{}: {what}", site.name), &missions, run)
        };
        let plan = measure("plan", &mut |points| tour(&planner, points).timings.plan);
        let tree = measure("tree", &mut |points| tour(&planner, points).timings.tree);
        let grid = measure("Mehlhorn", &mut |points| timed(|| rival.mehlhorn(points)));
        let corners = has_corners.then(|| {
            measure("on corners", &mut |points| timed(|| rival.mehlhorn_on_corners(points)))
        });
        let ratios = [Some(grid), corners, foreign]
            .map(|time| time.map_or("–".into(), |time| format!("{:.1}×", time / tree)));
        let prepare = 1e3 * first.timings.prepare.as_secs_f64();
        table.push(format!(
            "| {} | {prepare:.0} | {plan:.1} | {tree:.2} | {} |",
            site.name,
            ratios.join(" | ")
        ));
    }
    table
}

fn variants(criterion: &mut Criterion) -> Vec<String> {
    let mut table = header(&["Tree ms", "`mm`", "`hs`", "`bs`", "`unmerged`"]);
    for site in maps::sites() {
        let missions = missions(&Rival::new(&site.map, &site.config), GOALS);
        let times = [Variant::Mm, Variant::Hs, Variant::Bs, Variant::Unmerged].map(|variant| {
            let planner =
                planner(&site, |config| (config.variant, config.improve) = (variant, false));
            let name = format!("{}: {variant:?}", site.name);
            format!(
                "{:.2}",
                mean(criterion, &name, &missions, |points| tour(&planner, points).timings.tree)
            )
        });
        table.push(format!("| {} | {} |", site.name, times.join(" | ")));
    }
    table
}

fn growth(criterion: &mut Criterion) -> Vec<String> {
    let mut time = |site: &Site, what: &str, goals| {
        let (planner, missions) =
            (planner(site, |_| ()), missions(&Rival::new(&site.map, &site.config), goals));
        let name = format!("{}: {goals} goals{what}", site.name);
        mean(criterion, &name, &missions, |points| tour(&planner, points).timings.plan)
    };
    let mut table = header(&["Map", "Tenfold", "Before ms", "After ms", "Ratio"]);
    let mut add = |site: &Site, what, [before, after]: [f64; 2]| {
        table.push(format!(
            "| {} | {what} | {before:.1} | {after:.1} | {:.1}× |",
            site.name,
            after / before
        ));
    };
    for site in maps::sites() {
        add(&site, "100 to 1,000 goals", [100, 1000].map(|goals| time(&site, "", goals)));
    }
    let [small, large] = [632, 2000].map(|side| maps::both_costs("hall", &maps::hall(side)));
    for (small, large) in small.iter().zip(&large) {
        add(
            small,
            "0.4 to 4 million cells",
            [time(small, ", small", GOALS), time(large, ", large", GOALS)],
        );
    }
    table
}
