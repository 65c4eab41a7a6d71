use std::time::Duration;

use super::Reading;
use super::gauge::{Gauge, Usage};
use crate::executor::tests::model_battery::reading;

/// The estimate after readings that come once a second, if the battery was expected to be half full.
fn estimate(readings: impl IntoIterator<Item = Reading>) -> Option<f64> {
    let (mut gauge, mut now) = (Gauge::default(), Duration::ZERO);
    for reading in readings {
        now += Duration::from_secs(1);
        gauge.receive(reading, Usage::default(), now);
    }
    gauge.estimate(0.5, Usage::default(), now)
}

#[test]
fn one_reading_decides_nothing() {
    assert_eq!(estimate([reading(0.1)]), None);
    for position in 0..6 {
        for wild in [0.0, 1.0, 99.0] {
            let readings = (0..6).map(|at| reading(if at == position { wild } else { 0.4 }));
            assert_eq!(estimate(readings), Some(0.4));
        }
    }
    assert_eq!(estimate([0.5, 0.0].map(reading)), Some(0.5));
}

#[test]
fn a_gauge_that_counts_to_100_is_followed_down_to_its_last_percent() {
    assert_eq!(estimate([6.0, 4.0, 2.0, 1.0, 1.0, 1.0].map(reading)), Some(0.01));
    assert_eq!(estimate([80.0, 80.0, 80.0, 0.6, 0.6, 0.6].map(reading)), Some(0.6));
}

#[test]
fn charge_over_capacity_stands_in_for_a_percentage_that_is_missing() {
    for missing in [f64::NAN, 0.0, -1.0] {
        let reading = Reading { charge: 5.0, capacity: 20.0, ..reading(missing) };
        assert_eq!(estimate([reading; 2]), Some(0.25));
    }
}

#[test]
fn zero_counts_only_from_a_battery_that_is_there() {
    assert_eq!(estimate([reading(0.0); 2]), Some(0.0));
    assert_eq!(estimate([Reading { voltage: 0.0, ..reading(0.0) }; 2]), None);
    assert_eq!(estimate([Reading { is_present: false, ..reading(0.0) }; 2]), None);
}
