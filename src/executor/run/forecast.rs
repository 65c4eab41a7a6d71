//! Which robot will come to each pending goal, and when.

use super::{Run, View};
use crate::executor::robot::localization::distance_in_plane;

#[derive(Clone, Copy)]
pub struct Forecast {
    pub robot: usize,
    /// Seconds from now until the robot arrives.
    pub seconds: f64,
}

impl Run {
    /// One entry for each goal. The schedule gives the times of the next stops, with traffic. In a stream
    /// the allocation gives the others, shifted by the robot's delay.
    pub fn forecasts(&self, view: View) -> Vec<Option<Forecast>> {
        let (progress, now) =
            (&view.mission.progress, view.world.clock.mission_time().as_secs_f64());
        let mut forecasts = vec![None; progress.goals.len()];
        for robot in self.robots(view) {
            let scheduled = self.policy.forecast(robot, view);
            if !progress.takes_tasks {
                for (goal, seconds) in scheduled {
                    forecasts[goal] = Some(Forecast { robot, seconds });
                }
                continue;
            }
            let (order, mut delay) = (self.dispatcher.order_of(&view.spec(robot).name), 0.0);
            for stop in order.iter().filter(|stop| progress.is_pending(stop.goal)) {
                if let Some(&(_, seconds)) = scheduled.iter().find(|(goal, _)| *goal == stop.goal) {
                    delay = now + seconds - stop.arrival;
                }
                forecasts[stop.goal] =
                    Some(Forecast { robot, seconds: (stop.arrival + delay - now).max(0.0) });
            }
        }
        // A load on a robot that cannot move is at best driven straight to its dropoff from now on.
        for (&goal, carrier) in
            progress.carriers.iter().filter(|(goal, _)| progress.is_pending(**goal))
        {
            if forecasts[goal].is_none()
                && let Some(robot) = view.mission.index_of(carrier)
                && let Some(pose) = view.robots[robot].monitor.last_pose()
            {
                let metres = distance_in_plane(pose, &view.mission.mission().goals[goal].point);
                forecasts[goal] =
                    Some(Forecast { robot, seconds: metres / view.spec(robot).planned_speed() });
            }
        }
        forecasts
    }
}

impl View<'_> {
    /// Whether a pending goal will be served after its window by this forecast.
    pub fn is_late(self, goal: usize, forecast: Option<Forecast>) -> bool {
        let closes = self.mission.mission().goals[goal].closes();
        self.mission.progress.is_pending(goal)
            && forecast.is_some_and(|it| self.elapsed() + it.seconds > closes)
    }
}
