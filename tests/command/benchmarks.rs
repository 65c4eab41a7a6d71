//! Costs against the optima of the Moving AI scenarios.

use std::path::PathBuf;

use crate::plan_in;

#[test]
fn costs_match_a_sample_of_each_scenario_file() {
    let Some(data) = std::env::var_os("SSTAR_DATA").map(PathBuf::from) else {
        return eprintln!("skipped: SSTAR_DATA is not set");
    };
    let folder = data.join("movingai");
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut checked = 0;
    for path in files.filter(|path| path.extension().is_some_and(|e| e == "scen")) {
        let text = std::fs::read_to_string(path).unwrap();
        let rows = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        let rows: Vec<[&str; 9]> = rows.filter_map(|row| row.try_into().ok()).collect();
        for [_, map, _, _, x, y, to_x, to_y, optimum] in rows.iter().rev().step_by(rows.len() / 4) {
            let map = map.rsplit('/').next().unwrap();
            let arguments = format!("{map} --start {x},{y} --end {to_x},{to_y} --json");
            plan_in(&folder, &format!("{arguments} --set landmarks=2"))
                .assert_costs(optimum.parse().unwrap());
            checked += 1;
        }
    }
    assert!(checked > 0, "no scenario in {}", folder.display());
}
