//! Mission files, which the node reads as the requests that they stand for, and writes.

use std::path::{Path, PathBuf};

use r2r::sstar_planner::msg::{self, MissionRequest};

use super::{decode, encode, tasks};
use crate::executor::{Edit, Event};
use crate::io::text::{self, printable};
use crate::{Config, End, Goal, Laps, MissionFile, Objective, Point, Robot, io};

/// With the file's name as its id, unless it has one. Returns the reader's warnings too.
pub fn read(path: &str, config: &Config) -> Result<(msg::TaskMission, Vec<String>), String> {
    let named = |cause: String| format!("{path}: {cause}");
    let file = io::expand_home(Path::new(path));
    io::require_file(&file).map_err(named)?;
    let MissionFile { mission, id, frame, warnings } =
        MissionFile::load_with(path, config).map_err(|error| error.to_string())?;
    // Such a file would only wipe out the active mission.
    if mission.goals.is_empty()
        && mission.robots.iter().all(|robot| robot.end == End::Any)
        && !text::read(&file, text::MAX_BYTES).map_err(named)?.to_lowercase().contains("goals")
    {
        return Err(named("'goals' is a missing key; for none, write `goals: []`".into()));
    }
    // A message could not tell a speed or a range of zero from none.
    mission.robots.iter().try_for_each(Robot::check_numbers).map_err(named)?;
    let stem = || Path::new(path).file_stem().unwrap_or_default().to_string_lossy().into();
    let place = |point: &Point| encode::waypoint(&Goal::from(point.clone()));
    let end = |end: &End| if let End::At(end) = end { vec![place(end)] } else { Vec::new() };
    // The goals keep their indices only if all of them are sent in the same way.
    let plain =
        if mission.goals.iter().any(Goal::has_task_keys) { &[] } else { &mission.goals[..] };
    let mut message = msg::Mission {
        id: printable(&id.unwrap_or_else(stem)).into(),
        goals: plain.iter().map(encode::waypoint).collect(),
        keep_order: mission.keep_order,
        objective: match mission.objective {
            Objective::MinMax => msg::Mission::MIN_MAX as u8,
            Objective::MinSum => msg::Mission::MIN_SUM as u8,
        },
        ..Default::default()
    };
    message.header.frame_id = printable(&frame.unwrap_or_default()).into();
    for robot in &mission.robots {
        let (end, return_to_start) = (end(&robot.end), robot.end == End::Start);
        let start = robot.start.as_ref().map(place);
        if mission.robots.len() == 1 && robot.name.is_empty() {
            (message.end, message.return_to_start) = (end, return_to_start);
            message.start.extend(start);
        } else {
            let name = printable(&robot.name).into();
            let start = start.ok_or_else(|| named(format!("the robot {name:?} has no start")))?;
            message.robots.push(msg::Robot { name, start, end, return_to_start });
        }
    }
    let laps =
        if let Laps::Count(laps) = mission.laps { laps } else { MissionRequest::ENDLESS as u32 };
    let waits = plain.iter().map(|goal| encode::wait(goal.wait)).collect();
    let vehicle = |robot: &Robot| msg::Vehicle {
        speed: robot.speed.unwrap_or(0.0),
        range: robot.range.unwrap_or(0.0),
        charge: robot.charge.into_iter().collect(),
    };
    let mut vehicles: Vec<_> = mission.robots.iter().map(vehicle).collect();
    if vehicles.iter().all(|vehicle| *vehicle == msg::Vehicle::default()) {
        vehicles.clear();
    }
    let (chargers, charge_time) =
        (mission.chargers.iter().map(place).collect(), mission.charge_time);
    let request = MissionRequest { mission: message, laps, waits, vehicles, chargers, charge_time };
    let jobs = mission.jobs().skip(plain.len());
    let request = msg::TaskMission {
        request,
        equipment: mission.robots.iter().filter_map(tasks::equipment).collect(),
        tasks: jobs.map(|job| tasks::task(&mission.goals[job])).collect(),
        properties: Vec::new(),
    };
    match decode::task_mission(request.clone(), false) {
        Event::Edit(Edit::Mission(decoded), _) => decoded.validate(),
        Event::Malformed { reason, .. } => Err(reason),
        _ => Ok(()),
    }
    .map_err(|reason| named(reason.message))?;
    Ok((request, warnings))
}

/// What a `MissionRequest` can say of a file's mission: its visits, with their waits.
pub fn without_tasks(
    msg::TaskMission { mut request, equipment, tasks, .. }: msg::TaskMission,
) -> MissionRequest {
    if !equipment.is_empty() || !tasks.is_empty() {
        eprintln!(
            "warning: a MissionRequest has no deliveries, windows, skills, priorities or actions"
        );
    }
    for stop in tasks.into_iter().filter(|task| task.stops.len() == 1).flat_map(|task| task.stops) {
        request.mission.goals.push(stop.place);
        request.waits.push(stop.wait);
    }
    request
}

/// Writes the next free `missions/mission-N.yaml` in ROS's home, so that no file is ever replaced.
/// Returns its path as a person would type it.
pub fn save(file: &MissionFile) -> Result<String, String> {
    let home = std::env::var_os("ROS_HOME").filter(|home| !home.is_empty());
    let folder = home.map_or_else(|| PathBuf::from("~/.ros"), PathBuf::from).join("missions");
    let failed = |error| format!("{}: cannot be written: {error}", folder.display());
    let text = file.to_yaml().map_err(|error| error.to_string())?;
    std::fs::create_dir_all(io::expand_home(&folder)).map_err(failed)?;
    let mut number = 1_u64;
    loop {
        let path = folder.join(format!("mission-{number}.yaml"));
        match std::fs::File::create_new(io::expand_home(&path)) {
            Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(failed(error)),
            Ok(_) => {
                let written = io::replace(&io::expand_home(&path), text.as_bytes());
                return written.map(|()| path.display().to_string()).map_err(|it| it.to_string());
            }
        }
    }
}
