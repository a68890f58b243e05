//! The states from which it is worth going on: the first in which a latch had a value, those in which a word had counted
//! further than ever, and those from which a variable changed later than ever.

use std::sync::Arc;

use fastrand::Rng;

use super::model::Model;
use super::runs::Runs;
use super::words::{Digit, LatchedWord, Owner};

pub(super) struct Landmarks<'m> {
    places: Vec<(Arc<Runs>, usize)>,
    /// For each latch, whether a landmark has it off, and on.
    has_value: Vec<[bool; 2]>,
    counts: Vec<Count<'m>>,
    random: Rng,
}

/// A word, and the greatest small value that it has had.
struct Count<'m> {
    word: &'m LatchedWord,
    record: u32,
}

/// A small value has no more bits than this.
const SMALL_BITS: usize = 7;
/// Every other pick is among so many of the latest landmarks.
const LATEST: usize = 4;
/// No run is continued from further away than this, so that witnesses stay short enough to simplify.
const LONGEST_LEAD: usize = 300;

impl<'m> Landmarks<'m> {
    pub(super) fn new(model: &'m Model) -> Landmarks<'m> {
        let variables = model.words.iter().filter(|word| matches!(word.owner, Owner::Variable(_)));
        let counts = variables.map(|word| Count { word, record: 0 }).collect();
        let has_value = vec![[false; 2]; model.circuit.latches().len()];
        Landmarks { places: Vec::new(), has_value, counts, random: Rng::with_seed(0) }
    }

    /// Looks at the states of some runs, and tells whether any is a landmark.
    pub(super) fn visit(&mut self, runs: &Arc<Runs>) -> bool {
        let mut novel = 0;
        for (has_value, &lanes) in self.has_value.iter_mut().zip(runs.state.iter()) {
            for (has_value, lanes) in has_value.iter_mut().zip([!lanes, lanes]) {
                if lanes != 0 && !std::mem::replace(has_value, true) && lanes & novel == 0 {
                    novel |= 1 << lanes.ilog2();
                }
            }
        }
        for lanes in self.counts.iter_mut().filter_map(|count| count.new_record(&runs.state)) {
            novel |= if lanes & novel == 0 { 1 << lanes.ilog2() } else { 0 };
        }
        (0..64).filter(|lane| (novel >> lane) & 1 == 1).for_each(|lane| self.add(runs, lane));
        novel != 0
    }

    pub(super) fn add(&mut self, runs: &Arc<Runs>, lane: usize) {
        let is_repeated = self.places.last().is_some_and(|last| Arc::ptr_eq(&last.0, runs) && last.1 == lane);
        if runs.lead.len() < LONGEST_LEAD && !is_repeated {
            self.places.push((Arc::clone(runs), lane));
        }
    }

    /// 64 runs that stand at one landmark. The later ones are likelier.
    pub(super) fn pick(&mut self) -> Option<Runs> {
        let last = self.places.len().checked_sub(1)?;
        let first = if self.random.bool() { self.places.len().saturating_sub(LATEST) } else { 0 };
        let (runs, lane) = &self.places[self.random.usize(first..=last)];
        Some(runs.branch(*lane))
    }
}

impl Count<'_> {
    /// The lanes of `state` that break the record, if any do.
    fn new_record(&mut self, state: &[u64]) -> Option<u64> {
        let (mut lanes, mut greatest) = (u64::MAX, 0);
        for &Digit { bit, latch } in self.word.digits.iter().rev() {
            if bit >= SMALL_BITS {
                lanes &= !state[latch];
            } else if lanes & state[latch] != 0 {
                (lanes, greatest) = (lanes & state[latch], greatest | 1 << bit);
            }
        }
        let is_record = greatest > self.record;
        self.record = self.record.max(greatest);
        is_record.then_some(lanes)
    }
}
