//! Lower bounds: looks for runs in which variables change late.
//!
//! Random walks, from the start or from a landmark, and the runs that solvers propose, are all *probed* in the same way:
//! after each scan the inputs are held until nothing moves. A run that still moves after some dozens of scans is followed
//! by itself.

mod places;

use std::sync::Arc;

use aplctrans_transfer_sets::{Origin, Witness};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::bounds::{Bound, Sighting};
use super::following::{Following, Restless};
use super::landmarks::Landmarks;
use super::model::Model;
use super::runs::Runs;
use super::seen::Seen;
use super::simulator::{Changes, Simulator};
use super::stimulus::Stimulus;
use crate::Budget;
use crate::engine::{Meter, OutOfWork, all_lanes};

/// The inputs of a scan that matter, each with its value.
pub(super) type Inputs = Vec<(Origin, bool)>;

/// The bounds of all targets, and the means to raise the lower ones.
pub(super) struct Search<'m> {
    pub(super) model: &'m Model,
    pub(super) bounds: Vec<Bound>,
    /// The targets that are asked for and may still be open, in order.
    pub(super) wanted: Vec<usize>,
    /// Orders up to this one need not be told apart.
    pub(super) harmless: u32,
    pub(super) seen: Seen<'m>,
    landmarks: Landmarks<'m>,
    random: Rng,
    pub(super) simulator: Simulator<'m>,
    pub(super) stimulus: Stimulus<'m>,
    following: Following<'m>,
    /// The probes since one raised a variable's bound.
    fruitless: usize,
    walks: usize,
}

/// Where a run that is probed comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Chance,
    Drum,
    Solver,
}

/// The scans for which a probe holds the inputs.
pub(super) const PROBED_SCANS: u32 = 32;
/// A probe ends after so many scans in which only variables that never settle have changed.
const QUIET_SCANS: u32 = 10;
const LONGEST_WALK: usize = 32;
/// Of so many walks, one is from the start. The others are short ones from landmarks.
const WALKS_IN_A_TOUR: usize = 8;
const WALK_FROM_A_LANDMARK: usize = 6;

impl<'m> Search<'m> {
    /// `budget` is for following long runs.
    pub(super) fn new(model: &'m Model, wanted: Vec<usize>, harmless: u32, budget: &'m Budget) -> Search<'m> {
        Search {
            model,
            bounds: vec![Bound::default(); model.targets.len()],
            wanted,
            harmless,
            seen: Seen::new(model),
            random: Rng::with_seed(0),
            landmarks: Landmarks::new(model),
            simulator: Simulator::new(model),
            stimulus: Stimulus::new(model),
            following: Following::new(model, budget),
            fruitless: 0,
            walks: 0,
        }
    }

    /// How many of the wanted targets are still open.
    pub(super) fn open(&mut self) -> usize {
        self.wanted.retain(|&target| self.bounds[target].matters(self.harmless));
        self.wanted.len()
    }

    /// Walks at random, short walks first, until `patience` probes in a row have shown nothing new.
    pub(super) fn wander(&mut self, patience: usize, meter: &mut Meter) {
        self.fruitless = 0;
        loop {
            let goes_on = self.walks > WALKS_IN_A_TOUR && !self.walks.is_multiple_of(WALKS_IN_A_TOUR);
            self.walks += 1;
            if let Some(runs) = goes_on.then(|| self.landmarks.pick()).flatten() {
                self.walk_on(runs, WALK_FROM_A_LANDMARK, meter);
            } else {
                let runs = Runs::starting_at(self.stimulus.start().into(), self.model);
                let scans = if self.model.starts_anywhere() { 2 } else { (2 * self.walks).min(LONGEST_WALK) };
                self.walk_on(runs, scans, meter);
            }
            if self.fruitless >= patience || meter.left() == 0 || self.open() == 0 {
                break;
            }
        }
    }

    /// Probes the last scan of a run that a solver proposes. What the run leaves open is 0 in one lane and random in the
    /// others.
    pub(super) fn try_out(&mut self, witness: &Witness, meter: &mut Meter) {
        let runs = self.start_with(&witness.initial);
        self.try_from(runs, &witness.scans, meter);
    }

    /// The same for some scans that go on from where `runs` are.
    pub(super) fn try_from(&mut self, mut runs: Runs, scans: &[Inputs], meter: &mut Meter) {
        let circuit = &self.model.circuit;
        for (scan, values) in scans.iter().enumerate() {
            if scan > 0 {
                self.scan(&mut runs);
            }
            let mut inputs = runs.inputs.to_vec();
            self.stimulus.change(&mut inputs, runs.lead.is_empty());
            impose(&mut inputs, circuit.inputs().iter().map(|input| Some(input.origin)), values);
            self.stimulus.make_replayable(&mut inputs);
            runs.inputs = inputs.into();
        }
        self.probe(&mut runs, Source::Solver);
        self.walk_on(runs, 1, meter);
    }

    /// Takes a scan with the inputs that `runs` have.
    pub(super) fn scan(&mut self, runs: &mut Runs) {
        self.simulator.scan(runs.state.iter().copied(), runs.inputs.iter().copied());
        runs.advance(&self.simulator.state().collect::<Vec<u64>>(), self.simulator.running());
    }

    /// The same, with a probe, from states that are worth keeping.
    pub(super) fn visit(&mut self, runs: &mut Runs) {
        self.probe(runs, Source::Drum);
    }

    /// Pays for the scans so far, and for handling `runs`.
    pub(super) fn pay(&mut self, runs: &Runs, meter: &mut Meter) -> Result<(), OutOfWork> {
        meter.spend(self.simulator.take_work() + 4 * runs.inputs.len() + runs.state.len() + runs.lead.len())
    }

    fn walk_on(&mut self, mut runs: Runs, scans: usize, meter: &mut Meter) {
        for _ in 0..scans {
            if self.pay(&runs, meter).is_err() {
                break;
            }
            let mut inputs = runs.inputs.to_vec();
            self.stimulus.change(&mut inputs, runs.lead.is_empty());
            self.stimulus.make_replayable(&mut inputs);
            runs.inputs = inputs.into();
            self.probe(&mut runs, Source::Chance);
        }
    }

    /// Holds the inputs of `runs`, notes what changes, and leaves the runs one scan further on.
    fn probe(&mut self, runs: &mut Runs, source: Source) {
        let is_proposed = source == Source::Solver;
        self.simulator.scan(runs.state.iter().copied(), runs.inputs.iter().copied());
        let (state, shared): (Vec<u64>, _) = (self.simulator.state().collect(), Arc::new(runs.clone()));
        let is_landmark = self.landmarks.visit(&shared);
        self.seen.add(&shared, is_landmark || source != Source::Chance);
        let (mut changes, mut running) = (Changes::default(), self.simulator.running());
        let (mut restless, mut last_change) = (FxHashMap::default(), 0);
        self.fruitless += 1;
        for scan in 1..=PROBED_SCANS {
            self.simulator.hold(|_| running, &mut changes);
            running &= self.simulator.running();
            if scan == 1 {
                runs.advance(&state, running);
            }
            for &(target, lanes) in &changes.targets {
                if self.note(target, lanes & running, &shared, scan) {
                    last_change = scan;
                    restless.extend((scan > PROBED_SCANS - QUIET_SCANS).then_some((target, lanes & running)));
                }
            }
            if changes.latches.is_empty() || scan >= last_change + QUIET_SCANS && !is_proposed {
                break;
            }
        }
        let moving = changes.latches.iter().fold(0, |moving, &(_, lanes)| moving | lanes) & running;
        let mut restless: Vec<(usize, u64)> = restless.into_iter().collect();
        restless.sort_unstable();
        let restless =
            restless.into_iter().map(|(target, lanes)| Restless { target, lanes: lanes & moving, is_proposed });
        if self.following.follow_some(&mut self.simulator, &mut self.bounds, &shared, restless) {
            self.fruitless = 0;
        }
    }

    /// Notes that a target changed after held scan `scan`, and tells whether it is a variable that may yet settle.
    fn note(&mut self, target: usize, lanes: u64, runs: &Arc<Runs>, scan: u32) -> bool {
        let (bound, is_variable) = (&mut self.bounds[target], self.model.targets[target].variable.is_some());
        if lanes != 0 && !bound.reaches(scan) {
            let lane = lanes.trailing_zeros() as usize;
            bound.sighting = Some(Sighting { runs: Arc::clone(runs), lane, scan });
            if is_variable {
                self.landmarks.add(runs, lane);
                self.fruitless = 0;
            }
        }
        lanes != 0 && is_variable && bound.endless.is_none()
    }
}

/// Gives the leaves with these origins their `values` in all lanes, and the rest of them 0 in the first lane.
fn impose(leaves: &mut [u64], origins: impl Iterator<Item = Option<Origin>>, values: &[(Origin, bool)]) {
    let values: FxHashMap<Origin, bool> = values.iter().copied().collect();
    for (lanes, origin) in leaves.iter_mut().zip(origins) {
        if let Some(origin) = origin {
            *lanes = values.get(&origin).map_or(*lanes & !1, |&value| all_lanes(value));
        }
    }
}
