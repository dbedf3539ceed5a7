//! The nodes that a data-flow analysis has still to visit, and the work that it may do.

use super::NodeId;
use crate::context::is_out_of_time;

const WORD: usize = u64::BITS as usize;

/// The work between two readings of the clock.
const POLL_INTERVAL: usize = 1 << 16;

/// Gives out nodes in sweeps up and down the text, like a lift.
///
/// In nested loops, facts travel inwards in one direction and outwards in the other. Any fixed
/// order would carry one of the two a single level at a time, which is quadratic in the depth.
pub(super) struct Worklist {
    bits: Vec<u64>,
    waiting: usize,
    at: usize,
    is_rising: bool,
    work: usize,
    most_work: usize,
    next_poll: usize,
}

impl Worklist {
    /// Only the entry waits, and the first sweep follows the text.
    pub fn forward(nodes: usize, entry: NodeId, most_work: usize) -> Self {
        let mut list = Self::empty(nodes, most_work);
        list.push(entry);
        list
    }

    /// Every node waits, and the first sweep goes against the text.
    pub fn backward(nodes: usize, most_work: usize) -> Self {
        let mut list = Self::empty(nodes, most_work);
        (0..nodes).for_each(|node| list.push(NodeId::new(node)));
        (list.at, list.is_rising) = (nodes.saturating_sub(1), false);
        list
    }

    pub fn push(&mut self, node: NodeId) {
        let (word, bit) = (&mut self.bits[node.index() / WORD], node.index() % WORD);
        self.waiting += usize::from(*word >> bit & 1 == 0);
        *word |= 1 << bit;
    }

    pub fn pop(&mut self) -> Option<NodeId> {
        self.waiting = self.waiting.checked_sub(1)?;
        while !self.move_on() {
            self.is_rising = !self.is_rising;
        }
        self.bits[self.at / WORD] &= !(1 << (self.at % WORD));
        Some(NodeId::new(self.at))
    }

    /// Gives `None` once the work or the question's time is used up.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.work += work;
        if self.work >= self.next_poll {
            self.next_poll = self.work + POLL_INTERVAL;
            (!is_out_of_time()).then_some(())?;
        }
        (self.work <= self.most_work).then_some(())
    }

    fn empty(nodes: usize, most_work: usize) -> Self {
        Self {
            bits: vec![0; nodes.div_ceil(WORD)],
            waiting: 0,
            at: 0,
            is_rising: true,
            work: 0,
            most_work,
            next_poll: POLL_INTERVAL,
        }
    }

    /// Goes to the nearest waiting node in the present direction, if there is one.
    fn move_on(&mut self) -> bool {
        let (mut word, bit) = (self.at / WORD, self.at % WORD);
        let mut ahead = match self.is_rising {
            true => self.bits[word] & (u64::MAX << bit),
            false => self.bits[word] & (u64::MAX >> (WORD - 1 - bit)),
        };
        while ahead == 0 {
            word = word.wrapping_add_signed(if self.is_rising { 1 } else { -1 });
            let Some(&bits) = self.bits.get(word) else {
                return false;
            };
            ahead = bits;
            self.work += 1;
        }
        let bit = match self.is_rising {
            true => ahead.trailing_zeros(),
            false => ahead.ilog2(),
        };
        self.at = word * WORD + bit as usize;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_is_finished_before_it_turns() {
        let mut list = Worklist::forward(200, NodeId::new(70), 0);
        assert_eq!(list.pop(), Some(NodeId::new(70)));
        for node in [3, 199, 69, 71, 3] {
            list.push(NodeId::new(node));
        }
        let order: Vec<_> = std::iter::from_fn(|| Some(list.pop()?.index())).collect();
        assert_eq!(order, [71, 199, 69, 3]);
    }
}
