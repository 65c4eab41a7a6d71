//! A latched publisher's message reaches both a latched and a volatile subscription. The second
//! copy must go, or it could undo a patch or a click that came in between.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// A copy that has not come by now will not come.
const PATIENCE: Duration = Duration::from_secs(2);

/// Tells the first copy of a message from the second.
pub struct Twins<T> {
    /// The subscription that brought the last new message.
    leader: usize,
    /// What it has brought, and the other has not yet.
    ahead: VecDeque<(T, Instant)>,
    depth: usize,
}

impl<T: Clone + PartialEq> Twins<T> {
    /// `depth` is that of the subscriptions, and so the most that one can lag.
    pub fn new(depth: usize) -> Self {
        Self { leader: 0, ahead: VecDeque::new(), depth }
    }

    pub fn expire(&mut self, now: Instant) {
        self.ahead.retain(|(_, seen)| now < *seen + PATIENCE);
    }

    pub fn is_new(&mut self, side: usize, message: &T, now: Instant) -> bool {
        if side != self.leader {
            if let Some(index) = self.ahead.iter().position(|(first, _)| first == message) {
                self.ahead.drain(..=index);
                return false;
            }
            // This may be an old message that the leader missed. Then the newer ones must be let
            // through again, so that the last word is theirs.
            self.ahead.clear();
            self.leader = side;
        }
        if self.ahead.len() == self.depth {
            self.ahead.pop_front();
        }
        self.ahead.push_back((message.clone(), now));
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lower case is one subscription, and upper case the other.
    fn passed(arrivals: &str) -> String {
        let (mut twins, now) = (Twins::new(4), Instant::now());
        let side = |letter: char| usize::from(letter.is_uppercase());
        let is_new = |&letter: &char| twins.is_new(side(letter), &letter.to_ascii_lowercase(), now);
        arrivals.chars().filter(is_new).collect::<String>().to_lowercase()
    }

    #[test]
    fn each_message_passes_once_and_the_newest_passes_last() {
        assert_eq!(passed("aABb"), "ab");
        assert_eq!(passed("abcABC"), "abc");
        assert_eq!(passed("aAaA"), "aa");
        assert_eq!(passed("AAB"), "aab");
        assert_eq!(passed("bAB"), "bab");
    }
}
