//! What keeping a fleet apart costs, in planning time and in finishing time.

use sstar_planner::bench::Rival;
use sstar_planner::{End, Mission, Plan, Point, Robot};

use crate::{header, maps, missions, planner};

const SEPARATION: f64 = 0.8;
const SIZES: [(usize, usize); 2] = [(20, 200), (100, 1000)];
const MISSIONS: usize = 3;

/// Robots that come back to their starts. `None` if the places are too few to keep those apart.
fn mission(places: &[Point], robots: usize, goals: usize) -> Option<Mission> {
    let mut starts = Vec::<&Point>::new();
    for new in &places[goals..] {
        let is_apart = |old: &&Point| (old.x - new.x).hypot(old.y - new.y) > 1.5 * SEPARATION;
        starts.extend(starts.iter().all(is_apart).then_some(new));
    }
    let robot = |(index, &start): (usize, &&Point)| {
        Robot::new(format!("r{index}"), start.clone(), End::Start)
    };
    let fleet = starts.get(..robots)?.iter().enumerate().map(robot).collect();
    Some(Mission::fleet(fleet, places[..goals].iter().cloned()))
}

/// The share by which the last robot finishes later than the last would with no traffic.
fn added(plan: &Plan) -> f64 {
    let finishes =
        plan.routes.iter().map(|route| (route.times[route.times.len() - 1], route.delay));
    let (finish, alone) = finishes.fold((0.0, 0.0), |(finish, alone), (own, delay)| {
        (own.max(finish), (own - delay).max(alone))
    });
    finish / alone - 1.0
}

/// Each figure is the worst of the missions.
pub fn table() -> Vec<String> {
    let columns =
        ["Map", "Robots, goals", "Sharing", "With a schedule", "Ratio", "Traffic adds", "Refused"];
    let mut rows = header(&columns);
    // No two robots can pass each other in a maze.
    for site in maps::sites().iter().filter(|site| !site.name.starts_with("maze")) {
        let sharing = planner(site, |_| ());
        let scheduling = planner(site, |config| config.separation = SEPARATION);
        let rival = Rival::new(&site.map, &site.config);
        for (robots, goals) in SIZES {
            let (mut worst, mut refused) = ([0.0_f64; 3], 0);
            let places = missions(&rival, goals + 5 * robots);
            for mission in places.iter().take(MISSIONS).filter_map(|it| mission(it, robots, goals))
            {
                let (Ok(shared), Ok(scheduled)) =
                    (sharing.plan(&mission), scheduling.plan(&mission))
                else {
                    refused += 1;
                    continue;
                };
                let [alone, both] = [&shared, &scheduled].map(|it| it.timings.plan.as_secs_f64());
                worst = [worst[0].max(alone), worst[1].max(both), worst[2].max(added(&scheduled))];
            }
            let [alone, both, added] = worst;
            rows.push(format!(
                "| {} | {robots}, {goals} | {alone:.2} s | {both:.2} s | {:.1}x | {:.1}% | {refused} |",
                site.name,
                both / alone,
                100.0 * added
            ));
        }
    }
    rows
}
