//! Upper bounds: builds the held scans one after the other, and proves of each target, as soon as it is built, that it
//! has not changed. What is proved is merged with the scan before, so that the logic which reads it settles by itself.
//!
//! The cheapest proof comes first: the same node, then a window, and only then an inquiry.

use aplctrans_transfer_sets::Node;

use super::inquiry::{Answer, Effort, Inquiry, Question};
use super::prover::{Goal, Prover};
use super::search::Search;
use super::seen::Cube;
use super::unrolling::Unrolling;
use super::window::Windows;
use crate::engine::{Checker, Meter, OutOfWork};

/// An upper bound is sought up to this far above the lower one.
const WIDEST_GAP: u32 = 3;
const SHARES_TO_SPARE: u64 = 12;

/// Narrows the bounds of the targets that the search wants, up to an order of `scans`, and of those that they
/// depend on. It gives up for good when a late scan has used up its spare work and bounded none.
pub(super) fn sweep(
    search: &mut Search<'_>,
    windows: &mut Windows,
    invariants: &mut Vec<Cube>,
    scans: u32,
    effort: Effort,
    meter: &mut Meter,
) -> Result<(), OutOfWork> {
    let model = search.model;
    meter.spend(model.size() / 4)?;
    let (unrolling, prover) = (Unrolling::new(model), Prover::new(model, invariants, Checker::new(meter.budget())));
    let mut sweep = Sweep { search, windows, unrolling, prover, effort, scan: 0, doubtful: Vec::new(), spare: 0 };
    let (mut wanted, mut alive): (Vec<usize>, Vec<usize>) =
        (sweep.search.wanted.clone(), (0..model.targets.len()).collect());
    loop {
        sweep.scan += 1;
        wanted.retain(|&target| {
            let bound = &sweep.search.bounds[target];
            let last_scan = sweep.scan_to_ask(target) + if bound.at_most.is_some() { 0 } else { WIDEST_GAP };
            bound.matters(sweep.search.harmless) && bound.at_least() <= scans && sweep.scan <= last_scan
        });
        if wanted.is_empty() {
            return Ok(());
        }
        let unbounded = |search: &Search<'_>| wanted.iter().filter(|&&it| search.bounds[it].at_most.is_none()).count();
        let before = unbounded(sweep.search);
        sweep.add_scan(&wanted, &mut alive, meter)?;
        if sweep.spare == 0 && sweep.scan > WIDEST_GAP && unbounded(sweep.search) == before {
            return Err(OutOfWork);
        }
    }
}

struct Sweep<'s, 'm> {
    search: &'s mut Search<'m>,
    windows: &'s mut Windows,
    unrolling: Unrolling<'m>,
    prover: Prover<'s>,
    effort: Effort,
    /// The held scan that is compared with the next.
    scan: u32,
    /// The targets for which this scan has only found runs that come to nothing, as when they fault the processor.
    doubtful: Vec<usize>,
    /// The work that this scan may still put into questions that settle nothing, if there is no prover to go on from them.
    spare: u64,
}

impl Sweep<'_, '_> {
    /// `alive` are the targets of which the scan before has built a bit.
    fn add_scan(&mut self, wanted: &[usize], alive: &mut Vec<usize>, meter: &mut Meter) -> Result<(), OutOfWork> {
        let targets = &self.search.model.targets;
        let gates = self.unrolling.begin_scan(wanted.iter().flat_map(|&target| &targets[target].bits).copied());
        meter.spend(16 + 4 * gates.len() + 4 * alive.len())?;
        self.spare = if self.effort.proving == 0 { meter.left() / SHARES_TO_SPARE } else { u64::MAX };
        let last_bit = |target: usize| {
            let built = targets[target].bits.iter().filter(|&&bit| self.unrolling.is_needed(bit));
            Some((built.max()?.positive(), target))
        };
        let mut due: Vec<(Node, usize)> = alive.iter().copied().filter_map(last_bit).collect();
        due.sort_unstable();
        *alive = due.iter().map(|&(_, target)| target).collect();

        let mut due = due.into_iter().peekable();
        for gate in gates {
            self.unrolling.build(gate);
            while let Some((_, target)) = due.next_if(|&(last_bit, _)| last_bit == gate) {
                self.examine(target, wanted.binary_search(&target).is_ok(), meter)?;
            }
        }
        self.unrolling.end_scan();
        for target in std::mem::take(&mut self.doubtful) {
            let is_first_open = self.search.bounds[target].first_open_scan() == self.scan;
            match self.ask(target, true, meter) {
                Answer::Settled if self.search.model.time_can_stand_still() => self.settle_while_running(target),
                // That a gate has settled for good follows only from runs in which time may stand still.
                Answer::Settled if is_first_open => self.search.bounds[target].clear_first_open_scan(),
                _ => {}
            }
        }
        wanted.iter().for_each(|&target| self.note_if_settled(target));
        Ok(())
    }

    fn examine(&mut self, target: usize, is_wanted: bool, meter: &mut Meter) -> Result<(), OutOfWork> {
        let pairs = self.unrolling.unsettled(&self.search.model.targets[target].bits);
        let bound = &self.search.bounds[target];
        if pairs.is_empty() || bound.at_most.is_some_and(|at_most| at_most < self.scan) && !bound.may_fault_later {
            self.settle(target);
        } else if !bound.reaches(self.scan) {
            let before = meter.spent();
            match self.try_to_settle(target, &pairs, is_wanted, meter) {
                Answer::Settled => self.settle(target),
                Answer::Spurious => self.doubtful.push(target),
                Answer::Other => self.spare = self.spare.saturating_sub(meter.spent() - before),
            }
        }
        meter.spend(pairs.len())
    }

    fn try_to_settle(&mut self, target: usize, pairs: &[[Node; 2]], is_wanted: bool, meter: &mut Meter) -> Answer {
        let is_hopeful = self.search.bounds[target].from_some_state < self.scan;
        if is_hopeful && self.windows.agree(self.unrolling.circuit.dag(), pairs, self.spare == 0, meter) {
            Answer::Settled
        } else if is_wanted && self.search.model.is_trap(target) {
            Answer::Spurious
        } else if is_wanted && self.spare > 0 {
            self.ask(target, false, meter)
        } else {
            Answer::Other
        }
    }

    /// The scan on which the exact order of a target hangs.
    fn scan_to_ask(&self, target: usize) -> u32 {
        self.search.bounds[target].first_open_scan().max(self.search.harmless.saturating_add(1))
    }

    /// Asks whether a target can change. If it `is_strict`, only runs count that do not fault and that keep to the scan
    /// time, which makes the question much larger.
    fn ask(&mut self, target: usize, is_strict: bool, meter: &mut Meter) -> Answer {
        let model = self.search.model;
        let mut node = self.unrolling.differ(&self.unrolling.unsettled(&model.targets[target].bits));
        let dag = self.unrolling.circuit.dag_mut();
        let constraint = is_strict.then(|| dag.and(!model.halted, model.moving()));
        if let Some(constraint) = constraint {
            node = dag.all([node, constraint, self.unrolling.running]);
        }
        let (goal, is_due) = (Goal { target, scan: self.scan, node }, self.scan_to_ask(target) == self.scan);
        let Sweep { search, unrolling, prover, effort, .. } = self;
        Inquiry { search, unrolling, prover, effort: *effort }.answer(Question { goal, constraint, is_due }, meter)
    }

    /// Notes that the bits of a target that this scan has built are as in the scan before.
    fn settle(&mut self, target: usize) {
        for &bit in &self.search.model.targets[target].bits {
            if self.unrolling.is_needed(bit) {
                self.unrolling.settle(bit);
            }
        }
        self.note_if_settled(target);
    }

    /// The same for the runs that do not fault. A change that would itself be the fault has to stay in the circuit, or
    /// later questions would take those runs for sound ones.
    fn settle_while_running(&mut self, target: usize) {
        if self.search.model.bears_on_halting(target) {
            self.search.bounds[target].settles_by(self.scan);
            self.search.bounds[target].may_fault_later = true;
        } else {
            self.settle(target);
        }
    }

    fn note_if_settled(&mut self, target: usize) {
        if self.search.model.targets[target].bits.iter().all(|&bit| self.unrolling.is_settled(bit)) {
            self.search.bounds[target].settles_by(self.scan);
        }
    }
}
