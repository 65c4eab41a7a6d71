//! Adds and drops stops to charge while the search changes the routes.

use super::chains::{Chains, Node};
use super::charging::STOP;
use super::legs::ROUNDING;
use super::prices::Prices;
use super::router::Router;

/// Drops the stops on either side of a stretch if it can do without them, and adds one to it if that is
/// cheaper than its excess.
pub(super) fn mend(router: &Router, chains: &mut Chains, head: usize, prices: Prices) {
    let Node { head: own, spare, robot, .. } = chains.nodes[head];
    if own != head || !chains.legs.vehicles[robot].has_battery() {
        return;
    }
    if spare < -ROUNDING {
        return add_stop(router, chains, head, prices);
    }
    for stop in [chains.stretch(head).last().map_or(head, |last| last.next), head] {
        if chains.is_stop(stop) && is_needless(chains, stop) {
            chains.remove(stop);
        }
    }
}

fn add_stop(router: &Router, chains: &mut Chains, head: usize, prices: Prices) {
    chains.refresh();
    let (legs, Node { spare, robot, .. }) = (chains.legs, chains.nodes[head]);
    let (vehicle, route) = (&legs.vehicles[robot], &chains.routes[robot]);
    let whole: f64 = chains.stretch(head).map(|node| node.metres).sum();
    let mut visits = route.timeline.visits.iter().skip_while(|visit| visit.node != head);
    let (mut best, mut driven) = ((prices.excess * -spare, None), 0.0);
    for node in chains.stretch(head) {
        let [from, to] = [node.site, chains.nodes[node.next].site].map(|it| legs.table().row(it));
        // The robot charges at least for what the stretch lacks.
        let slack = visits.next().map_or(f64::INFINITY, |visit| {
            visit.rest.latest_arrival - visit.next_arrival() + vehicle.charging * spare
        });
        for &charger in &router.reaches[robot].chargers {
            let detour = i64::from(from[charger] + to[charger]) - node.length;
            let work = detour as f64 * route.pace + STOP / vehicle.speed;
            if work >= best.0 || legs.to_metres(detour) / vehicle.speed > slack {
                continue;
            }
            let (there, on) =
                (legs.between(charger, node.site), chains.leg(robot, charger, node.next));
            let excess = (driven + there.metres - whole - spare).max(0.0)
                + (on.metres + whole - driven - node.metres - vehicle.range_after_charging)
                    .max(0.0);
            let finish = route.times.finish;
            let price =
                work + prices.of_later_finish(finish, finish + work) + prices.excess * excess;
            if price < best.0 {
                best = (price, Some((charger, chains.nodes[node.next].previous)));
            }
        }
        driven += node.metres;
    }
    if let Some((charger, after)) = best.1 {
        let stop = chains.new_stop(charger);
        chains.insert(stop, after);
    }
}

fn is_needless(chains: &Chains, stop: usize) -> bool {
    let Node { previous, next, robot, metres, spare, .. } = chains.nodes[stop];
    let before = chains.nodes[previous];
    let saved = before.metres + metres - chains.leg(robot, before.site, next).metres;
    chains.legs.vehicles[robot].range_after_charging - spare - saved
        <= chains.nodes[before.head].spare
}
