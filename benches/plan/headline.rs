//! The installed programs beside their rivals: the command on a still map, and the node
//! on a changing one.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde_json::{Value, json};
use sstar_planner::Point;
use sstar_planner::bench::Rival;

use crate::maps::{self, Site};
use crate::{GOALS, header, python};

const RUNS: usize = 5;

/// The start and the goals of a site's mission.
fn any_points(rival: &Rival, goals: usize) -> Vec<Point> {
    rival.random_points(goals + 1, &mut fastrand::Rng::with_seed(0))
}

/// A site's mission, and the milliseconds of its distance matrix.
fn mission(rival: &Rival, goals: usize) -> (Vec<Point>, f64) {
    let points = any_points(rival, goals);
    let baseline = python::milliseconds("matrix", rival, &points);
    (points, baseline.unwrap_or(f64::NAN))
}

pub fn command() -> Vec<String> {
    let columns = ["Map", "Goals", "Plan ms", "SciPy ms", "Warm", "Cold", "Cost over bound"];
    let mut table = header(&columns);
    let sites = maps::sites();
    for (site, goals) in sites.iter().map(|site| (site, GOALS)).chain([(&sites[0], 1000)]) {
        let (points, baseline) = mission(&Rival::new(&site.map, &site.config), goals);
        let [plan, process, gap] = median_plan(site, &points);
        let (name, warm, cold) = (&site.name, baseline / plan, baseline / process);
        table.push(format!(
            "| {name} | {goals} | {plan:.1} | {baseline:.0} | {warm:.0}× | {cold:.0}× | {gap:.3} |"
        ));
    }
    table
}

pub fn hierarchy() -> Vec<String> {
    let columns = ["Map", "Plan ms", "Process ms", "Rival ms", "With preparing", "Warm", "Cold"];
    let mut table = header(&columns);
    for site in maps::sites() {
        let rival = Rival::new(&site.map, &site.config);
        let points = any_points(&rival, GOALS);
        let [plan, process, _] = median_plan(&site, &points);
        let figures = python::figures("hierarchy.py", &[], &rival, &points).unwrap_or_default();
        let [warm, cold] = figures.try_into().unwrap_or([f64::NAN; 2]);
        table.push(format!(
            "| {} | {plan:.1} | {process:.0} | {warm:.0} | {cold:.0} | {:.1}× | {:.1}× |",
            site.name,
            warm / plan,
            cold / process
        ));
    }
    table
}

/// The medians of what [`plan`] gives for a closed tour from the first point.
fn median_plan(site: &Site, points: &[Point]) -> [f64; 3] {
    let points: Vec<_> = points.iter().map(|at| json!({"x": at.x, "y": at.y})).collect();
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mission.yaml");
    let text = json!({"start": points[0], "end": "start", "goals": points[1..]}).to_string();
    std::fs::write(&file, text).expect("the mission is written");
    let runs: Vec<_> = (0..RUNS).map(|_| plan(site, &file)).collect();
    [0, 1, 2].map(|figure| {
        let mut all: Vec<_> = runs.iter().map(|run| run[figure]).collect();
        all.sort_by(f64::total_cmp);
        all[RUNS / 2]
    })
}

/// The milliseconds of the plan and of the whole process, and the cost over its bound.
fn plan(site: &Site, mission: &Path) -> [f64; 3] {
    let mut sstar = Command::new(env!("CARGO_BIN_EXE_sstar"));
    sstar.arg("plan").arg(&site.file).arg("--goals").arg(mission).arg("--json");
    sstar.args(site.settings().iter().flat_map(|setting| ["--set", setting]));
    let began = Instant::now();
    let output = sstar.output().expect("sstar starts");
    let process = 1e3 * began.elapsed().as_secs_f64();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let answer: Value = serde_json::from_slice(&output.stdout).expect("sstar prints JSON");
    let [plan, cost, bound] = ["/timings_ms/plan", "/cost", "/lower_bound"]
        .map(|key| answer.pointer(key).and_then(Value::as_f64).expect("the answer has it"));
    [plan, process, cost / bound]
}

pub fn live() -> Vec<String> {
    if std::env::var_os("ROS_DISTRO").is_none() {
        return vec!["The live table needs ROS and the built node, which `make bench` has.".into()];
    }
    let mut table = header(&[
        "Costmap",
        "Replan ms",
        "Worst ms",
        "SciPy ms",
        "Ratio",
        "Core, patches",
        "Whole map, CPU ms",
        "Unchanged, CPU ms",
    ]);
    for site in maps::sites().iter().filter(|site| site.config.inflation_radius > 0.0) {
        let rival = Rival::new(&site.map, &site.config);
        let (points, baseline) = mission(&rival, GOALS);
        let (resolution, cells) = rival.costmap();
        let mut script = Command::new("python3");
        script.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ros/benchmark_live.py"));
        script.args([resolution.to_string(), cells[0].len().to_string()]);
        script.args(rival.columns_and_rows(&points).as_flattened().iter().map(i32::to_string));
        let [median, worst, core, whole, same] = python::run(&mut script, cells.iter())[..] else {
            eprintln!("{}: no room for an obstacle, so it is left out", site.name);
            continue;
        };
        table.push(format!(
            "| {} | {median:.1} | {worst:.0} | {baseline:.0} | {:.0}× | {core:.0}% | {whole:.1} | {same:.1} |",
            site.name,
            baseline / median
        ));
    }
    table
}
