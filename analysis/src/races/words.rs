//! The latches of a model that make up numbers.

use std::collections::BTreeMap;

use aplc::{Program, VariableId};
use aplctrans_transfer_sets::{Circuit, Origin, StopwatchId};

use super::runs::spread;

/// The latches of one number that has several. Bits that never change, or that nothing reads, have none.
#[derive(Debug)]
pub(super) struct LatchedWord {
    pub(super) owner: Owner,
    /// The lowest first.
    pub(super) digits: Vec<Digit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Variable(VariableId),
    Stopwatch(StopwatchId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Digit {
    /// Which bit of the word it is.
    pub(super) bit: usize,
    /// Its position among the latches.
    pub(super) latch: usize,
}

impl LatchedWord {
    /// The words of a circuit, in the order of their owners.
    pub(super) fn all_of(program: &Program, circuit: &Circuit) -> Vec<LatchedWord> {
        let mut words = BTreeMap::<Owner, Vec<Digit>>::new();
        for (latch, origin) in circuit.latches().iter().map(|latch| latch.origin).enumerate() {
            let (owner, bit) = match origin {
                Origin::Cell(cell) => (Owner::Variable(program.owner(cell).0), program.owner(cell).1),
                Origin::Measured(id, bit) => (Owner::Stopwatch(id), bit.into()),
                _ => continue,
            };
            words.entry(owner).or_default().push(Digit { bit, latch });
        }
        words.retain(|_, digits| digits.len() > 1);
        words.values_mut().for_each(|digits| digits.sort_unstable());
        words.into_iter().map(|(owner, digits)| LatchedWord { owner, digits }).collect()
    }

    /// The bits up to the highest that has a latch.
    pub(super) fn width(&self) -> usize {
        self.digits.last().map_or(0, |digit| digit.bit + 1)
    }

    /// Its bits in one lane of a state.
    pub(super) fn read(&self, state: &[u64], lane: usize) -> u64 {
        self.digits.iter().fold(0, |value, digit| value | ((state[digit.latch] >> lane) & 1) << digit.bit)
    }

    /// Gives it a value in all lanes of a state.
    pub(super) fn write(&self, state: &mut [u64], value: u64) {
        self.digits.iter().for_each(|digit| state[digit.latch] = spread(value, digit.bit));
    }

    /// What it has gained from one value to another, if it wraps round.
    pub(super) fn gain(&self, from: u64, to: u64) -> u64 {
        to.wrapping_sub(from) & (u64::MAX >> (u64::BITS as usize - self.width()))
    }
}
