//! The messages of tasks, in both directions.

use r2r::sstar_planner::msg;
use r2r::std_msgs::msg::Header;

use super::{decode, encode};
use crate::executor::{Framed, Receipt, Task, TaskCause, TaskState, TaskStatus};
use crate::io::text::{counted, printable, quoted};
use crate::mission::delivery;
use crate::{Cargo, Goal, Mission, Robot, Window};

pub fn refuse_properties(properties: &[msg::Property]) -> Result<(), String> {
    match properties.first() {
        Some(property) => Err(format!("this release knows no property {}", quoted(&property.key))),
        None => Ok(()),
    }
}

/// A malformed task gives its id and its fault.
pub fn submitted(task: msg::Task, frame: &str) -> Result<Task, (String, String)> {
    let id = task.id.clone();
    match stops(task) {
        Ok(value) => Ok(Task { id, stops: Framed { frame: decode::frame(frame), value } }),
        Err(fault) => Err((id, fault)),
    }
}

fn stops(task: msg::Task) -> Result<Vec<Goal>, String> {
    let msg::Task { id, stops, load, skills, priority, robot, properties } = task;
    refuse_properties(&properties)?;
    let stop = |msg::TaskStop { place, wait, window, action, properties }| {
        refuse_properties(&properties)?;
        let window = match window[..] {
            [] => None,
            [earliest, latest] => Some(Window::new(earliest, latest)),
            _ => return Err("a window has both an earliest and a latest time".to_owned()),
        };
        let mut goal = decode::goal(place);
        goal.robot = decode::text(robot.clone()).or(goal.robot);
        goal.point.name = goal.point.name.or_else(|| decode::text(id.clone()));
        let (wait, action) = (decode::wait(wait), decode::text(action));
        Ok(Goal { wait, window, action, priority, skills: skills.clone(), ..goal })
    };
    match <[Goal; 2]>::try_from(stops.into_iter().map(stop).collect::<Result<Vec<_>, _>>()?) {
        Ok([pickup, dropoff])
            if pickup.robot.as_ref().zip(dropoff.robot.as_ref()).is_some_and(|(a, b)| a != b) =>
        {
            Err("its pickup and its dropoff name different robots".into())
        }
        Ok([pickup, dropoff]) => {
            Ok(delivery(pickup, dropoff, load.first().copied().unwrap_or(1.0)).into())
        }
        Err(stops) if stops.len() == 1 && load.is_empty() => Ok(stops),
        Err(stops) if stops.len() == 1 => Err("it has a load, but no dropoff".into()),
        Err(stops) => Err(format!(
            "it has {}, but a visit has one and a delivery two",
            counted(stops.len(), "stop")
        )),
    }
}

/// Adds what a `TaskMission` has beyond its request.
pub fn add_to(
    mission: &mut Mission,
    equipment: &[msg::Equipment],
    tasks: Vec<msg::Task>,
) -> Result<(), String> {
    for entry in equipment {
        refuse_properties(&entry.properties)?;
        if !entry.robot.is_empty() && mission.robots.iter().all(|robot| robot.name != entry.robot) {
            return Err(format!(
                "there is equipment for {}, but no robot of that name",
                quoted(&entry.robot)
            ));
        }
    }
    for robot in &mut mission.robots {
        let entry_for = |name: &str| equipment.iter().find(|entry| entry.robot == name);
        if let Some(entry) = entry_for(&robot.name).or_else(|| entry_for("")) {
            robot.capacity = entry.capacity.first().copied();
            robot.skills.clone_from(&entry.skills);
        }
    }
    for (index, task) in tasks.into_iter().enumerate() {
        mission.goals.extend(stops(task).map_err(|fault| format!("task {index}: {fault}"))?);
    }
    Ok(())
}

pub fn equipment(robot: &Robot) -> Option<msg::Equipment> {
    (robot.capacity.is_some() || !robot.skills.is_empty()).then(|| msg::Equipment {
        robot: printable(&robot.name).into(),
        capacity: robot.capacity.into_iter().collect(),
        skills: robot.skills.clone(),
        properties: Vec::new(),
    })
}

/// The task for a visit's goal or a delivery's two.
pub fn task(goals: &[Goal]) -> msg::Task {
    let stop = |goal: &Goal| msg::TaskStop {
        place: encode::waypoint(goal),
        wait: encode::wait(goal.wait),
        window: goal.window.iter().flat_map(|window| [window.earliest, window.latest]).collect(),
        action: goal.action.clone().unwrap_or_default(),
        properties: Vec::new(),
    };
    let mut skills: Vec<_> = goals.iter().flat_map(|goal| goal.skills.clone()).collect();
    skills.sort_unstable();
    skills.dedup();
    msg::Task {
        stops: goals.iter().map(stop).collect(),
        load: if let Cargo::Pickup(load) = goals[0].cargo { vec![load] } else { Vec::new() },
        skills,
        priority: goals.iter().map(|goal| goal.priority).max().unwrap_or(0),
        ..msg::Task::default()
    }
}

pub fn receipt(id: &str, receipt: Receipt) -> msg::TaskReceipt {
    let (result, reason) = match receipt {
        Receipt::Accepted => (msg::TaskReceipt::ACCEPTED as u8, String::new()),
        Receipt::Known => (msg::TaskReceipt::KNOWN as u8, String::new()),
        Receipt::Refused(reason) => (msg::TaskReceipt::REFUSED as u8, printable(&reason).into()),
    };
    msg::TaskReceipt { id: id.into(), result, reason, properties: Vec::new() }
}

pub fn list(tasks: &[TaskStatus], header: Header) -> msg::TaskList {
    msg::TaskList { header, tasks: tasks.iter().map(status).collect(), properties: Vec::new() }
}

fn status(task: &TaskStatus) -> msg::TaskStatus {
    use msg::TaskStatus as Codes;
    let state = match task.state {
        TaskState::Queued => Codes::QUEUED as u8,
        TaskState::Assigned => Codes::ASSIGNED as u8,
        TaskState::UnderWay => Codes::UNDER_WAY as u8,
        TaskState::Done => Codes::DONE as u8,
        TaskState::Failed => Codes::FAILED as u8,
        TaskState::Cancelled => Codes::CANCELLED as u8,
    };
    let cause = match task.cause {
        None => Codes::NONE as u8,
        Some(TaskCause::Unreachable) => Codes::UNREACHABLE as u8,
        Some(TaskCause::Obstructed) => Codes::OBSTRUCTED as u8,
        Some(TaskCause::OutOfRange) => Codes::OUT_OF_RANGE as u8,
        Some(TaskCause::NoRobot) => Codes::NO_ROBOT as u8,
        Some(TaskCause::Window) => Codes::WINDOW as u8,
        Some(TaskCause::Action) => Codes::ACTION as u8,
        Some(TaskCause::Robot) => Codes::ROBOT as u8,
        Some(TaskCause::Operator) => Codes::OPERATOR as u8,
    };
    msg::TaskStatus {
        id: printable(&task.id).into(),
        state,
        robot: printable(task.robot.as_deref().unwrap_or_default()).into(),
        time: task.time.map(encode::time).into_iter().collect(),
        is_late: task.is_late,
        cause,
        reason: printable(&task.reason).into(),
        is_on_board: task.is_on_board,
        load_position: task
            .load_position
            .iter()
            .map(|&[x, y, z]| encode::position(x, y, z))
            .collect(),
        properties: Vec::new(),
    }
}
