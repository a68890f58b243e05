//! Chooses which restless runs to follow, within a budget of its own.

use std::sync::Arc;

use super::bounds::{Bound, Sighting};
use super::follow::{Allowance, follow};
use super::model::Model;
use super::runs::Runs;
use super::simulator::Simulator;
use crate::Budget;
use crate::engine::Meter;

pub(super) struct Following<'m> {
    model: &'m Model,
    /// For each target, how many runs have been followed for its sake.
    follows: Vec<u8>,
    meter: Meter<'m>,
    /// The work so far, without what went into runs that kept bringing news.
    usual_work: u64,
}

/// A target that was still changing when a probe ended.
pub(super) struct Restless {
    pub(super) target: usize,
    pub(super) lanes: u64,
    /// Whether a solver has proposed the run, so that it is followed however many others were.
    pub(super) is_proposed: bool,
}

const FOLLOWS_FOR_A_TARGET: u8 = 3;
/// The share of the budget after which runs are only followed briefly, and after which none is begun.
const SHARES_FOR_LONG_RUNS: u64 = 4;
const SHARES_FOR_ALL_RUNS: u64 = 3;
/// The share that one run gets of what is left for long ones.
const SHARES_FOR_A_RUN: u64 = 8;

impl<'m> Following<'m> {
    pub(super) fn new(model: &'m Model, budget: &'m Budget) -> Following<'m> {
        Following { model, follows: vec![0; model.targets.len()], meter: Meter::new(budget), usual_work: 0 }
    }

    /// Follows a run for each restless target, unless one that was followed for another has shown it too. Tells whether
    /// that has raised a bound.
    pub(super) fn follow_some(
        &mut self,
        simulator: &mut Simulator<'_>,
        bounds: &mut [Bound],
        runs: &Arc<Runs>,
        restless: impl Iterator<Item = Restless>,
    ) -> bool {
        let (mut followed, mut has_raised) = (0, false);
        for Restless { target, lanes, is_proposed } in restless {
            let is_due = is_proposed || self.follows[target] < FOLLOWS_FOR_A_TARGET;
            if !is_due || lanes == 0 || bounds[target].is_decided() {
                continue;
            }
            self.follows[target] = self.follows[target].saturating_add(1);
            if lanes & followed == 0 {
                let lane = lanes.trailing_zeros() as usize;
                has_raised |= self.follow(simulator, bounds, runs, lane);
                followed |= 1 << lane;
            }
        }
        has_raised
    }

    fn follow(&mut self, simulator: &mut Simulator<'_>, bounds: &mut [Bound], runs: &Arc<Runs>, lane: usize) -> bool {
        let (all, mut has_raised) = (self.meter.budget().work(), false);
        if self.usual_work >= all / SHARES_FOR_ALL_RUNS || self.meter.left() == 0 {
            return false;
        }
        let usual = (all / SHARES_FOR_LONG_RUNS).saturating_sub(self.usual_work) / SHARES_FOR_A_RUN;
        let allowed = Allowance { usual: usual as usize, with_news: self.meter.left() as usize };
        let (outcomes, work) = follow(self.model, simulator, bounds, runs, lane, allowed);
        self.meter.note(work);
        self.usual_work += (all / SHARES_FOR_LONG_RUNS / SHARES_FOR_A_RUN).min(work as u64);
        for outcome in outcomes {
            let bound = &mut bounds[outcome.target];
            if bound.endless.is_none() && (outcome.endless.is_some() || bound.at_least() < outcome.scan) {
                bound.sighting = Some(Sighting { runs: Arc::clone(runs), lane, scan: outcome.scan });
                (bound.endless, has_raised) = (outcome.endless, true);
            }
        }
        has_raised
    }
}
