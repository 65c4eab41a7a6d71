//! Edits in any order, and their undoing.

use proptest::prelude::*;

use super::*;
use crate::Place;
use crate::testing::seeded;

fn any_revision(random: &mut fastrand::Rng) -> Revision {
    let place = *random.choice(&[Place::Start(0), Place::End(0), Place::Goal(0)]).unwrap();
    let place = if random.bool() { Place::Goal(random.usize(..6)) } else { place };
    let [x, y] = [(); 2].map(|()| 1.0 + 8.0 * random.f64());
    match random.u8(..12) {
        0..5 => Revision::Drag(place, framed("", Point { yaw: Some(x), ..Point::new(x, y) })),
        5..8 => Revision::Delete(place),
        8 => Revision::FreeHeading(place),
        9 | 10 => Revision::CloseTour(random.bool()),
        _ => Revision::Clear,
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn undo_takes_back_each_edit_with_its_progress(seed: u64) {
        let (mut bench, mut random) = (Bench::with_robot(1.0, 5.0), fastrand::Rng::with_seed(seed));
        let goals = [[2.0, 5.0], [3.0, 5.0], [6.0, 5.0], [8.0, 8.0], [30.0, 5.0]];
        bench.play(mission("round", Some([1.0, 5.0]), &goals, End::At(Point::new(9.0, 9.0))));
        bench.drive(|bench| bench.answer().reached.len() < 2);
        // A pause keeps the robot from reaching a goal that lands on it.
        bench.call(Command::Pause).unwrap();
        let now = |bench: &Bench| {
            let standing = bench.state.store.current.as_ref();
            standing.map(|it| (it.request.clone(), it.progress.clone()))
        };
        let mut earlier = Vec::new();
        for _ in 0..12 {
            let before = now(&bench);
            if random.u8(..5) == 0 {
                bench.play(click("", 5.0, 1.0 + 8.0 * random.f64()));
            } else {
                let _ = bench.call(Command::Revise(any_revision(&mut random)));
            }
            prop_assert!(Snapshot::from_json(&String::from_utf8(bench.state.store.snapshot().to_json())?).is_ok());
            earlier.extend((now(&bench) != before).then_some(before));
        }
        for before in earlier.into_iter().rev() {
            bench.call(Command::Undo).unwrap();
            prop_assert!(before.is_none() || now(&bench) == before, "{:?}", now(&bench));
        }
    }
}
