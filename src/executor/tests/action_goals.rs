use super::super::jobs::action_goals::{INPUT_WAIT, MAX_RUNNING};
use super::*;

fn id(number: usize) -> GoalId {
    (number as u128).to_le_bytes()
}

fn action_goal(number: usize) -> Event {
    let request = request(&number.to_string(), Some([1.0, 1.0]), &[[2.0, 2.0]], End::Any);
    Event::ActionGoal(id(number), request)
}

#[test]
fn each_request_is_answered_once_and_shows_nothing() {
    let mut bench = Bench::in_room();
    (0..=MAX_UNANSWERED).for_each(|number| bench.send(action_goal(number)));
    assert_eq!((bench.jobs.len(), bench.replies[0].1.status), (MAX_RUNNING, Status::Busy));
    bench.settle();
    assert_eq!((bench.replies.len(), bench.shown.len()), (MAX_UNANSWERED + 1, 0));
    for (number, (replied, answer)) in bench.replies[1..].iter().enumerate() {
        assert_eq!((*replied, answer.status), (id(number), Status::Ok));
        assert_eq!(answer.mission_id, number.to_string());
    }
}

#[test]
fn a_request_waits_a_little_for_a_first_map() {
    let mut bench = Bench::new();
    bench.send(action_goal(0));
    bench.wait(INPUT_WAIT);
    bench.send(action_goal(1));
    bench.play(whole(room()));
    let statuses: Vec<_> = bench.replies.iter().map(|(_, answer)| answer.status).collect();
    assert_eq!(statuses, [Status::NoMap, Status::Ok]);
}

#[test]
fn a_cancel_ends_a_waiting_request_at_once_and_stops_a_running_one() {
    let mut bench = Bench::in_room();
    (0..=MAX_RUNNING).for_each(|number| bench.send(action_goal(number)));
    bench.send(Event::Cancel(id(MAX_RUNNING)));
    bench.send(Event::Cancel(id(1)));
    assert_eq!((bench.replies.len(), bench.replies[0].1.status), (1, Status::Cancelled));
    let is_cancelled =
        |job: &Job| matches!(job, Job::Plan { control, .. } if control.is_cancelled());
    assert_eq!(
        bench.jobs.iter().map(is_cancelled).collect::<Vec<_>>(),
        [false, true, false, false]
    );
}

#[test]
fn a_shutdown_answers_requests_and_withdraws_the_route() {
    let mut bench = Bench::in_room();
    bench.play(crossing("a"));
    bench.send(action_goal(0));
    bench.play(Event::Shutdown);
    assert_eq!((bench.replies.len(), bench.replies[0].1.status), (1, Status::Cancelled));
    assert_eq!((bench.answer().status, bench.leg.len()), (Status::Idle, 0));
}

#[test]
fn a_short_plan_passes_any_number_of_long_ones() {
    let mut bench = Bench::in_room();
    for number in 1..=MAX_UNANSWERED {
        bench.send(Event::ActionGoal(id(number), request("", None, &[[2.0, 2.0]; 9], End::Any)));
    }
    bench.send(action_goal(0));
    bench.finish(|job| matches!(job, Job::Plan { id: Some(first), .. } if *first == id(0)));
    assert_eq!((bench.replies.len(), bench.replies[0].1.status), (1, Status::Ok));
}
