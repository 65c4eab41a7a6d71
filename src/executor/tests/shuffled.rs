//! Random events, with jobs that finish in any order.

use fastrand::Rng;

use super::super::mission::TrackedMission;
use super::*;
use crate::path::check;

fn place(rng: &mut Rng) -> [f64; 2] {
    [(); 2].map(|()| rng.f64() * 10.4 - 0.2)
}

fn any_request(rng: &mut Rng, id: usize) -> Box<Request> {
    let goals: Vec<_> = (0..rng.usize(..4)).map(|_| place(rng)).collect();
    let ([x, y], start) = (place(rng), rng.bool().then(|| place(rng)));
    let end = rng.choice([End::Any, End::Start, End::At(Point::new(x, y))]).unwrap();
    request(&id.to_string(), start, &goals, end)
}

fn any_event(bench: &mut Bench, rng: &mut Rng, step: usize) -> Event {
    let [x, y] = place(rng);
    let frame = if rng.u8(..8) == 0 { "site" } else { "map" };
    match rng.u8(..24) {
        0 => whole(FramedMap { frame: frame.into(), ..filled(rng.choice([0, 30, 100]).unwrap()) }),
        1 => whole(room()),
        2..=4 => block(rng.i32(0..95), 0, 3, rng.u32(50..=100), 100),
        5 | 6 => send(any_request(rng, step)),
        7 => Event::Edit(Edit::Goals(framed(frame, vec![Point::new(x, y).into()])), None),
        8 | 9 => click(frame, x, y),
        10 | 11 if rng.u8(..4) > 0 => {
            let commands =
                [Command::Undo, Command::Clear, Command::Pause, Command::Resume, Command::Skip];
            let (_, effects) = bench.state.command(rng.choice(commands).unwrap(), bench.now);
            bench.carry_out(effects);
            Event::Tick
        }
        10 | 11 => link("site", "map", 0.1, 0.0, 0.0),
        12 => Event::InitialPose(framed(frame, Point::new(x, y))),
        13 => Event::Config(Config { robot_radius: rng.f64(), ..Config::default() }),
        14 => Event::ActionGoal((step as u128).to_le_bytes(), any_request(rng, step)),
        15 => Event::Cancel((rng.usize(..=step) as u128).to_le_bytes()),
        16 => robot_at(x, y),
        17..=19 => bench.leg.last().map_or(Event::Tick, |stop| robot_at(stop.x, stop.y)),
        _ => {
            bench.pass(Duration::from_millis(rng.u64(..1500)));
            Event::Tick
        }
    }
}

/// What must hold once nothing more happens.
fn check_rest(bench: &mut Bench) {
    bench.settle();
    for _ in 0..12 {
        bench.wait(Duration::from_secs(600));
        bench.settle();
    }
    let Some(TrackedMission { request, .. }) = &bench.state.store.current else {
        return assert!(bench.leg.is_empty());
    };
    let answer = bench.answer();
    assert_eq!((&answer.mission_id, &answer.goals), (&request.id, &request.mission.goals));
    assert_ne!(answer.status, Status::Replanning);
    if answer.status == Status::Ok {
        let World { maps, config, .. } = &bench.state.world;
        assert!(check::is_clear(&maps.newest().unwrap().map, config, &bench.leg, None));
        let skipped = answer.omitted().map(|(goal, ..)| goal);
        let mut goals: Vec<_> = skipped.chain([bench.order(), &answer.reached].concat()).collect();
        goals.sort_unstable();
        assert!(goals.into_iter().eq(0..answer.goals.len()));
    }
}

#[test]
fn any_order_of_events_comes_to_rest_with_a_true_answer() {
    for seed in 0..u64::from(crate::testing::seeded(60).cases) {
        println!("seed {seed}");
        let (mut bench, mut rng, mut requests) = (Bench::new(), Rng::with_seed(seed), 0);
        for step in 0..60 {
            let event = any_event(&mut bench, &mut rng, step);
            requests += usize::from(matches!(event, Event::ActionGoal(..)));
            bench.send(event);
            while !bench.jobs.is_empty() && rng.bool() {
                let outcome = bench.jobs.remove(rng.usize(..bench.jobs.len())).run();
                bench.send(Event::Done(outcome));
            }
            if step % 15 == 14 {
                check_rest(&mut bench);
            }
        }
        assert_eq!(bench.replies.len(), requests);
        let mut answers = bench.shown.iter().chain(bench.replies.iter().map(|(_, answer)| answer));
        assert!(answers.all(|answer| answer.status != Status::InternalError));
        let ids = bench.shown.iter().filter_map(|answer| answer.mission_id.parse::<usize>().ok());
        assert!(ids.is_sorted());
    }
}
