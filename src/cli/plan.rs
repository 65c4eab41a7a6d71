//! `sstar plan`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::Arc;

use super::{export, json, summary};
use crate::error::{Error, ErrorKind, Result};
use crate::io::{extension, text::quoted};
use crate::map::Format;
use crate::mission::{MissionFile, parse_end, parse_point};
use crate::plot::{draw_plan, save_animation};
use crate::{Config, End, Goal, Laps, Map, Planner, Point, RobotType};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[arg(
        help = "A map_server YAML file, a MovingAI .map, or a volume: .bt, .ot, .pcd, .ply, .3dmap"
    )]
    map: PathBuf,
    /// A mission or goals, in YAML, JSON or CSV
    #[arg(long, value_name = "FILE", required_unless_present = "end")]
    goals: Option<PathBuf>,
    /// Where the robot starts, in place of the file's start
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = parse_point)]
    start: Option<Point>,
    /// Where the route ends, in place of the file's end
    #[arg(long, value_name = "X,Y|start|any", allow_hyphen_values = true, value_parser = parse_end)]
    end: Option<End>,
    /// Visit the goals in the order given
    #[arg(long)]
    keep_order: bool,
    /// A parameter file, such as the node's; a later one overrides an earlier
    #[arg(long, value_name = "FILE")]
    params: Vec<PathBuf>,
    /// Set one parameter, over any file's value
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// Print the whole plan as JSON, in place of the summary
    #[arg(long)]
    json: bool,
    /// Draw the map, the tree and the routes
    #[arg(long, value_name = "FILE.png", value_parser = |text: &str| parse_output(text, "png"))]
    plot: Option<PathBuf>,
    /// Draw the schedule of a fleet that has a separation
    #[arg(long, value_name = "FILE.gif", value_parser = |text: &str| parse_output(text, "gif"))]
    animate: Option<PathBuf>,
    /// Write the route for QGroundControl, given the map's place on the Earth
    #[arg(long, value_name = "FILE.plan", value_parser = |text: &str| parse_output(text, "plan"))]
    export: Option<PathBuf>,
}

/// Insists on the extension, which also keeps a slip from overwriting a mission.
fn parse_output(text: &str, format: &str) -> Result<PathBuf, String> {
    let path = Some(PathBuf::from(text)).filter(|path| extension(path) == format);
    path.ok_or_else(|| format!("the file's name must end in .{format}"))
}

impl Arguments {
    fn mission(&self, config: &Config) -> Result<MissionFile> {
        let mut file = match &self.goals {
            Some(path) => MissionFile::load_with(path, config)?,
            None => MissionFile::of_goals(Vec::new()),
        };
        for warning in &file.warnings {
            log::warn!("{warning}");
        }
        if self.start.is_some() || self.end.is_some() {
            let [robot] = &mut file.mission.robots[..] else {
                return Err(Error::mission("--start and --end are for one robot, not a fleet"));
            };
            robot.start = self.start.clone().or(robot.start.take());
            if let Some(end) = &self.end {
                robot.end = end.clone();
            }
        }
        file.mission.keep_order |= self.keep_order;
        file.mission.validate().map_err(|error| match &self.goals {
            Some(path) => Error::mission(format!("{}: {error}", path.display())),
            None => Error::mission(format!("{error}; give --start or --goals")),
        })?;
        Ok(file)
    }

    fn config(&self, format: Format) -> Result<Config> {
        let mut config = format.defaults();
        for path in &self.params {
            config.read_file(path)?;
        }
        for setting in &self.settings {
            let (name, value) = setting.split_once('=').ok_or_else(|| {
                Error::parameter(format!("--set takes KEY=VALUE, not {}", quoted(setting)))
            })?;
            // ROS users write `name:=value`.
            config.set(name.trim_end_matches(':'), value)?;
        }
        Ok(config)
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let (map, format) = Map::load_with_format(&arguments.map)?;
    let config = arguments.config(format)?;
    let file = arguments.mission(&config)?;
    if let (Err(error), Some(path)) = (file.require_frame(&config.map_frame), &arguments.goals) {
        let advice = "if the map is in that frame, say so with --set map_frame=NAME";
        return Err(Error::mission(format!("{}: {error}; {advice}", path.display())));
    }
    let MissionFile { id, mission, .. } = file;
    // A point clicked in RViz lies a few millimetres off the floor.
    let has_height = |goal: &Goal| goal.point.z.is_some_and(|z| z.abs() > 0.01);
    let is_on_ground = config.robot_type == RobotType::Ground && !map.is_volume();
    if is_on_ground && mission.goals.iter().any(has_height) {
        log::warn!("a ground robot ignores the goals' heights; a third number is z, not a yaw");
    }
    if arguments.animate.is_some() && !mission.is_kept_apart(&config) {
        return Err(Error::parameter("--animate needs a fleet, and --set separation=METRES"));
    }
    if arguments.export.is_some() {
        config.require_geo_frame()?;
    }
    let map = Arc::new(map);
    let mut planner = Planner::for_one_plan(&map, &config)?;
    let plan = planner.plan_once(&mission)?;
    for warning in &plan.warnings {
        log::warn!("{warning}");
    }
    if mission.laps != Laps::default() {
        log::warn!("the plan is for one lap; only the node repeats it");
    }
    if let Some(path) = &arguments.export {
        export::save(path, &mission, &plan, &config)?;
    }
    if arguments.plot.is_some() || arguments.animate.is_some() {
        let name = arguments.map.file_stem().unwrap_or_default().to_string_lossy();
        let title = format!("{name}: {}", summary::headline(&mission, &plan));
        let picture = draw_plan(&title, (&map, format), &planner, &mission, &plan);
        if let Some(path) = &arguments.plot {
            picture.canvas.save(path)?;
        }
        if let Some(path) = &arguments.animate {
            save_animation(&picture, &plan.routes, config.separation, path)?;
        }
    }
    print(|out| {
        if arguments.json {
            json::write(out, id.as_deref(), &mission, &plan)
        } else {
            summary::write(out, &mission, &plan, mission.is_kept_apart(&config))
        }
    })
}

type Output = BufWriter<io::StdoutLock<'static>>;

fn print(write: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        // A reader such as `head` may stop early.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Output, format!("the result cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}
