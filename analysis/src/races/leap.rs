//! Proves how often a round of scans can be repeated while it does nothing but move some counters on.
//!
//! The round is run once, from the state that k rounds are claimed to leave, with k unknown. A solver then finds the least
//! k for which it does not lead to the state after k + 1. A leap within the round gets a k of its own, and is proved again
//! for all values of the counters around it. So the carry of an hour meter takes a few dozen scans, not a billion.

use aplctrans_transfer_sets::{Dag, Node, NodeMap, Values, Word};

use super::model::Model;
use super::runs::{Counter, Lead, Leap, Stride, strides};
use crate::engine::{GateSolver, Meter, OutOfWork};

/// A round that can be repeated so often is taken to lead nowhere.
const MOST_TIMES: u32 = (1 << 20) - 1;
const WORK_TO_COPY_A_GATE: usize = 3;

/// The longest leap from `state` in which each `round` adds their steps to the `counters` and changes nothing else. None if
/// it can never end, or is too short to be of use.
pub(super) fn longest_leap(
    model: &Model,
    state: &[u64],
    round: &[Lead],
    mut counters: Vec<Counter>,
    meter: &mut Meter,
) -> Result<Option<Leap>, OutOfWork> {
    let roots = std::iter::once(model.halted).chain(model.circuit.latches().iter().map(|latch| latch.next)).collect();
    let latches = model.circuit.latches();
    let flags = (0..latches.len()).filter(|&latch| model.circuit.digit(latches[latch].node).is_none()).collect();
    let mut unfolding = Unfolding { model, dag: Dag::new(), roots, flags, doubts: Vec::new(), meter };
    let (start, rounds) =
        (Vec::from_iter(state.iter().map(|&lanes| Node::from(lanes != 0))), unfolding.unknown(MOST_TIMES));
    unfolding.take_round(&start, round, &counters, &rounds, Node::TRUE)?;
    let times = unfolding.least_in_doubt(&rounds)?;
    if !(2..MOST_TIMES).contains(&times) {
        return Ok(None);
    }
    for counter in &mut counters {
        counter.end = model.words[counter.word].read(state, 0).wrapping_add(counter.step.wrapping_mul(times.into()));
    }
    Ok(Some(Leap { round: round.to_vec(), times, counters }))
}

/// Scans with known inputs, from states that depend on numbers of rounds. A state has a node for each latch.
struct Unfolding<'u, 'b> {
    model: &'u Model,
    dag: Dag,
    /// In the model: whether a scan faults, and then the latches after it.
    roots: Vec<Node>,
    /// The latches that are no digits of a number.
    flags: Vec<usize>,
    /// Each is true if some round faults or does not do what is claimed of it. Apart they are much easier than together.
    doubts: Vec<Node>,
    meter: &'u mut Meter<'b>,
}

impl Unfolding<'_, '_> {
    /// A number with enough bits to be `most`.
    fn unknown(&mut self, most: u32) -> Word {
        Word::unsigned(Vec::from_iter((0..=most.ilog2()).map(|_| self.dag.leaf(0))))
    }

    /// Takes the round that follows so many `rounds` from `start`, which matters only if it `is_taken`.
    fn take_round(
        &mut self,
        start: &[Node],
        round: &[Lead],
        counters: &[Counter],
        rounds: &Word,
        is_taken: Node,
    ) -> Result<(), OutOfWork> {
        let mut state = self.moved_on(start, counters, rounds);
        let one_more = self.dag.add(rounds, &Word::constant(1));
        let (expected, mut strays, mut flags) = (self.moved_on(start, counters, &one_more), Vec::new(), Vec::new());
        for stride in strides(round, 0).0 {
            match stride {
                Stride::Scan { inputs, lane } => {
                    strays.push(self.scan(&mut state, inputs, lane)?);
                    flags.extend(self.flags.iter().map(|&latch| state[latch]).filter(|it| it.as_constant().is_none()));
                }
                Stride::Leap(leap) => {
                    let (rounds, times) = (self.unknown(leap.times), Word::constant(leap.times.into()));
                    let is_within = self.dag.less(&rounds, &times);
                    let is_taken = self.dag.and(is_taken, is_within);
                    self.take_round(&state, &leap.round, &leap.counters, &rounds, is_taken)?;
                    state = self.moved_on(&state, &leap.counters, &times);
                }
            }
        }
        strays.extend(state.into_iter().zip(expected).map(|(found, expected)| self.dag.xor(found, expected)));
        // A pulse in the middle of one round leaves no trace at its end, and is just what a leap must not pass over.
        let mut in_first_round = Values::new(&self.dag);
        in_first_round.update(&self.dag);
        self.meter.spend(self.dag.size() / 8)?;
        strays.extend(flags.into_iter().map(|flag| flag.negated_if(in_first_round.bit(flag, 0))));
        let strays = self.dag.any(strays);
        self.doubts.push(self.dag.and(is_taken, strays));
        Ok(())
    }

    /// Takes a scan, and tells whether it faults.
    fn scan(&mut self, state: &mut Vec<Node>, inputs: &[u64], lane: usize) -> Result<Node, OutOfWork> {
        let (circuit, mut images) = (&self.model.circuit, NodeMap::new());
        self.meter.spend(WORK_TO_COPY_A_GATE * self.model.size())?;
        let latches = circuit.latches().iter().map(|latch| latch.node).zip(state.iter().copied());
        let values = inputs.iter().map(|lanes| Node::from((lanes >> lane) & 1 == 1));
        let leaves = latches.chain(circuit.inputs().iter().map(|input| input.node).zip(values));
        leaves.for_each(|(leaf, image)| _ = images.insert(leaf, image));
        *state = self.dag.import(circuit.dag(), &self.roots, &mut images, |dag, _| dag.leaf(0));
        Ok(state.remove(0))
    }

    fn moved_on(&mut self, state: &[Node], counters: &[Counter], rounds: &Word) -> Vec<Node> {
        let mut moved = state.to_vec();
        for counter in counters {
            let word = &self.model.words[counter.word];
            let mut bits = vec![Node::FALSE; word.width()];
            word.digits.iter().for_each(|digit| bits[digit.bit] = state[digit.latch]);
            let gain = self.dag.multiply(rounds, &Word::constant(counter.step as i64));
            let sum = self.dag.add(&Word::unsigned(bits), &gain);
            word.digits.iter().for_each(|digit| moved[digit.latch] = sum.bit(digit.bit));
        }
        moved
    }

    /// The least value of `rounds` with which a doubt can be true, or [`MOST_TIMES`].
    fn least_in_doubt(mut self, rounds: &Word) -> Result<u32, OutOfWork> {
        let (mut solver, mut least) = (GateSolver::new(), MOST_TIMES);
        for &doubt in self.doubts.iter().rev() {
            let mut assumed = vec![self.dag.less(rounds, &Word::constant(least.into())), doubt];
            if !solver.solve(&self.dag, &assumed, self.meter)? {
                continue;
            }
            least = 0;
            for bit in (0..=MOST_TIMES.ilog2()).rev() {
                let digit = rounds.bit(bit as usize);
                let is_on = !solver.solve(&self.dag, &[&assumed[..], &[!digit]].concat(), self.meter)?;
                assumed.push(digit.negated_if(!is_on));
                least |= u32::from(is_on) << bit;
            }
        }
        Ok(least)
    }
}
