//! A message reaches each of a topic's subscriptions that its publisher matches. The later copies
//! must go, or one could undo a patch or a click that came in between.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// A copy that has not come by now will not come. DDS repairs a loss within 3 s.
const LATEST_COPY: Duration = Duration::from_secs(5);

/// Tells the first copy of a message from the others.
pub struct DuplicateFilter<T> {
    /// The messages that were let through, oldest first.
    passed: VecDeque<(T, Instant)>,
    /// For each subscription, how many of those it is past.
    cursors: Vec<usize>,
    depth: usize,
}

impl<T: Clone + PartialEq> DuplicateFilter<T> {
    /// `depth` is that of the subscriptions, and so the most that one can lag.
    pub fn new(subscriptions: usize, depth: usize) -> Self {
        Self { passed: VecDeque::new(), cursors: vec![0; subscriptions], depth }
    }

    pub fn expire(&mut self, now: Instant) {
        while self.passed.front().is_some_and(|(_, seen)| now >= *seen + LATEST_COPY) {
            self.forget_oldest();
        }
    }

    pub fn is_new(&mut self, subscription: usize, message: &T, now: Instant) -> bool {
        let cursor = &mut self.cursors[subscription];
        if let Some(gap) = self.passed.range(*cursor..).position(|(first, _)| first == message) {
            *cursor += gap + 1;
            return false;
        }
        // This may be an old message that the others missed. Then the newer ones are let through
        // again when this subscription brings them, so that the last word is theirs.
        self.passed.push_back((message.clone(), now));
        *cursor = self.passed.len();
        if self.passed.len() > self.depth {
            self.forget_oldest();
        }
        true
    }

    fn forget_oldest(&mut self) {
        self.passed.pop_front();
        self.cursors.iter_mut().for_each(|cursor| *cursor = cursor.saturating_sub(1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word is a subscription's digit and a message's letter.
    fn passed(arrivals: &str) -> String {
        let (mut filter, now) = (DuplicateFilter::new(3, 4), Instant::now());
        let arrivals = arrivals.split(' ').map(str::as_bytes);
        let new = arrivals.filter(|word| filter.is_new((word[0] - b'0').into(), &word[1], now));
        new.map(|word| char::from(word[1])).collect()
    }

    #[test]
    fn each_message_passes_once_and_the_newest_passes_last() {
        assert_eq!(passed("0a 1a 1b 0b 2a 2b"), "ab");
        assert_eq!(passed("0a 0b 0c 1a 1b 1c"), "abc");
        assert_eq!(passed("0a 1a 0a 1a"), "aa");
        assert_eq!(passed("1a 1a 1b"), "aab");
        assert_eq!(passed("0b 1a 1b"), "bab");
        assert_eq!(passed("0a 0c 1a 1b 1c 2a 2b 2c"), "acbc", "one that loses messages leads");
    }
}
