//! Runs from the start, 64 side by side, with all that it takes to make one of them again.

use std::sync::Arc;

use super::model::Model;

/// 64 runs up to the scan from which their inputs are held. Each latch and each input has a word of lanes.
#[derive(Clone, Debug)]
pub(super) struct Runs {
    pub(super) start: Arc<[u64]>,
    /// The way from the start to `state`.
    pub(super) lead: Vec<Lead>,
    pub(super) state: Arc<[u64]>,
    /// The inputs that are held.
    pub(super) inputs: Arc<[u64]>,
}

/// A step on the way to a race.
#[derive(Clone, Debug)]
pub(super) enum Lead {
    /// The runs in `lanes` take a scan. The others leave it out, as it would have faulted the processor.
    Scan { inputs: Arc<[u64]>, lanes: u64 },
    /// All runs go on from where this one has come.
    Branch { lane: usize },
    /// All runs are alike, and repeat some steps.
    Leap(Arc<Leap>),
}

/// Steps that are taken over and over, and that were proved to do nothing but move some counters on.
#[derive(Debug)]
pub(super) struct Leap {
    /// One round, which is the same in all lanes.
    pub(super) round: Vec<Lead>,
    pub(super) times: u32,
    pub(super) counters: Vec<Counter>,
}

/// A word that a leap moves on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Counter {
    /// Its position among the model's words.
    pub(super) word: usize,
    /// What each round adds to it, and where the last one leaves it.
    pub(super) step: u64,
    pub(super) end: u64,
}

/// A step of one run.
#[derive(Clone, Copy)]
pub(super) enum Stride<'r> {
    Scan { inputs: &'r [u64], lane: usize },
    Leap(&'r Leap),
}

impl Runs {
    /// Runs that are still at their start.
    pub(super) fn starting_at(start: Arc<[u64]>, model: &Model) -> Runs {
        let inputs = vec![0; model.circuit.inputs().len()].into();
        Runs { state: Arc::clone(&start), start, lead: Vec::new(), inputs }
    }

    /// Runs that are all like one of these so far.
    pub(super) fn branch(&self, lane: usize) -> Runs {
        let [state, inputs] = [&self.state, &self.inputs].map(|all| spread_all(all, lane));
        let lead = self.lead.iter().cloned().chain([Lead::Branch { lane }]).collect();
        Runs { start: Arc::clone(&self.start), lead, state, inputs }
    }

    /// The same, with the inputs that it last took, which did not fault the processor.
    pub(super) fn resume(&self, mut lane: usize) -> Runs {
        let mut runs = self.branch(lane);
        let inputs = self.lead.iter().rev().find_map(|step| match step.stride(&mut lane)? {
            Stride::Scan { inputs, lane } => Some(spread_all(inputs, lane)),
            Stride::Leap(_) => None,
        });
        runs.inputs = inputs.unwrap_or(runs.inputs);
        runs
    }

    /// Takes the scan that led to `state` in some lanes, and leaves the others where they are.
    pub(super) fn advance(&mut self, state: &[u64], lanes: u64) {
        self.state = self.state.iter().zip(state).map(|(old, new)| (old & !lanes) | (new & lanes)).collect();
        self.lead.push(Lead::Scan { inputs: Arc::clone(&self.inputs), lanes });
    }
}

impl Lead {
    /// What the run in `lane` did in this step, if anything. Afterwards `lane` is where that run was before the step.
    fn stride(&self, lane: &mut usize) -> Option<Stride<'_>> {
        match self {
            Lead::Scan { inputs, lanes } => ((lanes >> *lane) & 1 == 1).then_some(Stride::Scan { inputs, lane: *lane }),
            Lead::Leap(leap) => Some(Stride::Leap(leap)),
            Lead::Branch { lane: earlier } => {
                *lane = *earlier;
                None
            }
        }
    }
}

impl Stride<'_> {
    /// The scans that it stands for.
    pub(super) fn scans(self) -> u64 {
        let Stride::Leap(leap) = self else { return 1 };
        let round = strides(&leap.round, 0).0.into_iter().map(Stride::scans).fold(0, u64::saturating_add);
        round.saturating_mul(leap.times.into())
    }
}

/// The steps of the run that is in `lane` after `lead`, and the lane in which it was before them.
pub(super) fn strides(lead: &[Lead], mut lane: usize) -> (Vec<Stride<'_>>, usize) {
    let mut strides: Vec<Stride<'_>> = lead.iter().rev().filter_map(|step| step.stride(&mut lane)).collect();
    strides.reverse();
    (strides, lane)
}

/// The word of lanes in which every run has the value that `lane` has in `lanes`.
pub(super) fn spread(lanes: u64, lane: usize) -> u64 {
    ((lanes >> lane) & 1).wrapping_neg()
}

/// The same for each of some latches or inputs.
pub(super) fn spread_all(leaves: &[u64], lane: usize) -> Arc<[u64]> {
    leaves.iter().map(|&lanes| spread(lanes, lane)).collect()
}
