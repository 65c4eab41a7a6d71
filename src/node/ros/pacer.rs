//! Spreads out a burst of replies.
//!
//! By default a client keeps ten unread replies, and DDS drops older ones without a word. A client
//! that asks a hundred times before it reads would wait for ever for ninety answers. No reply is
//! held back while fewer than [`WINDOW`] are thought to be unread.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::inputs::BURST;

const WINDOW: usize = 8;
/// A client that is still asking is not reading, but is not given longer than this for it.
const ASKING: Duration = Duration::from_millis(500);

pub struct Pacer<T> {
    /// Each with the time that a slow client takes to read it.
    waiting: VecDeque<(T, Duration)>,
    /// Those times for the replies that were sent, and may be unread.
    unread: VecDeque<Duration>,
    /// When the oldest of those came to the front.
    since: Instant,
    asked: Instant,
}

impl<T> Pacer<T> {
    pub fn new(now: Instant) -> Self {
        Self { waiting: VecDeque::new(), unread: VecDeque::new(), since: now, asked: now }
    }

    pub fn is_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn on_request(&mut self, now: Instant) {
        self.age(now);
        self.asked = now;
    }

    /// A client has shown that it read a reply, so one that keeps up is never slowed.
    pub fn on_read(&mut self) {
        self.unread.pop_front();
    }

    pub fn push(&mut self, reply: T, reading: Duration) {
        self.waiting.push_back((reply, reading));
    }

    /// The next reply, if it may go now.
    pub fn pop(&mut self, now: Instant) -> Option<T> {
        self.age(now);
        if self.unread.len() >= WINDOW && self.waiting.len() <= BURST {
            return None;
        }
        let (reply, reading) = self.waiting.pop_front()?;
        if self.unread.is_empty() {
            self.since = now;
        }
        if self.unread.len() < WINDOW {
            self.unread.push_back(reading);
        }
        Some(reply)
    }

    /// Every waiting reply, whether it may go or not.
    pub fn drain(&mut self) -> impl Iterator<Item = T> {
        self.waiting.drain(..).map(|(reply, _)| reply)
    }

    fn age(&mut self, now: Instant) {
        while let Some(&reading) = self.unread.front() {
            let read = self.asked.clamp(self.since, self.since + ASKING) + reading;
            if read > now {
                return;
            }
            self.since = read;
            self.unread.pop_front();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const READING: Duration = Duration::from_millis(20);

    fn ask(pacer: &mut Pacer<()>, now: Instant) -> usize {
        pacer.on_request(now);
        pacer.push((), READING);
        std::iter::from_fn(|| pacer.pop(now)).count()
    }

    #[test]
    fn a_burst_fills_the_window_and_the_rest_follows_at_reading_pace() {
        let start = Instant::now();
        let mut pacer = Pacer::new(start);
        let at = |milliseconds| start + Duration::from_millis(milliseconds);
        assert_eq!((0..=100).map(|time| ask(&mut pacer, at(time))).sum::<usize>(), WINDOW);
        let sent = [119, 120, 160].map(|time| std::iter::from_fn(|| pacer.pop(at(time))).count());
        assert_eq!(sent, [0, 1, 2]);
    }

    #[test]
    fn a_client_that_keeps_up_is_never_held() {
        let now = Instant::now();
        let mut pacer = Pacer::new(now);
        for _ in 0..100 {
            assert_eq!(ask(&mut pacer, now), 1);
            pacer.on_read();
        }
    }
}
