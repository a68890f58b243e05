//! A race as a run from power-up that a person can follow, and that `simulate` replays.

use std::collections::BTreeSet;

use aplc::{Trace, VariableId};
use aplctrans_transfer_sets::Witness;

use super::bounds::Sighting;
use super::model::Model;
use super::replay::{Holding, route, trace_of, witness_of};
use super::runs::Stride;
use super::unrolling::Unrolling;
use crate::evidence::{chosen_among, without_idle_writes};
use crate::{Budget, Evidence, Goal, Reliance, Story};

/// A run that the machine has replayed, in which a variable changes in the last scan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RaceWitness {
    /// The run.
    pub evidence: Evidence,
    /// The first scan with the inputs that are then held, counted from 1. No time passes after it.
    pub held_from: usize,
}

/// A run is made simple with this many held scans in view. The machine checks the rest.
const SCANS_IN_VIEW: u32 = 8;

pub(super) fn witness(model: &Model, target: usize, sighting: &Sighting) -> Option<RaceWitness> {
    let variable = model.targets[target].variable?;
    let shows_it = |trace: &Trace| {
        Holding::before_last_step(model, trace)
            .is_some_and(|mut holding| holding.changes_after(sighting.scan, variable))
    };
    let (found, leaps) = (witness_of(model, &sighting.runs, sighting.lane, false), leaps(model, sighting));
    let simple = leaps.is_empty().then(|| simplified(model, (target, variable), sighting.scan, &found, shows_it));
    let (mut trace, reliances) = match simple.flatten() {
        Some(simple) => (simple.trace, simple.reliances),
        None => {
            let trace = Some(without_idle_writes(&model.automaton, trace_of(model, &found))).filter(shows_it)?;
            let inputs = found.scans.iter().flatten().map(|&(origin, _)| origin);
            (trace, [chosen_among(model.program(), inputs), leaps].concat())
        }
    };
    let (held_from, held_step) = (trace.steps.len(), Holding::before_last_step(model, &trace)?.held_step);
    trace.steps.extend(std::iter::repeat_n(held_step, sighting.scan as usize));
    let story = Story::of(model.machine(), &trace, &[variable]);
    Some(RaceWitness { evidence: Evidence { trace, reliances, story }, held_from })
}

/// The counters that the run of a sighting writes, in the place of the scans that would move them on.
fn leaps(model: &Model, sighting: &Sighting) -> Vec<Reliance> {
    let counters = route(&sighting.runs, sighting.lane).0.into_iter().flat_map(|stride| match stride {
        Stride::Leap(leap) => &leap.counters[..],
        Stride::Scan { .. } => &[],
    });
    let latches = counters.map(|counter| model.circuit.latches()[model.words[counter.word].digits[0].latch]);
    let words: BTreeSet<VariableId> = latches.filter_map(|latch| model.automaton.variable_of(latch.origin)).collect();
    words.into_iter().map(Reliance::SkippedCount).collect()
}

/// A run like `found` in which little happens, and in which a target still changes after held scan `last`.
fn simplified(
    model: &Model,
    (target, variable): (usize, VariableId),
    last: u32,
    found: &Witness,
    shows_it: impl Fn(&Trace) -> bool,
) -> Option<Evidence> {
    let (bits, mut unrolling, mut late_changes) = (&model.targets[target].bits, Unrolling::new(model), Vec::new());
    for scan in 1..=last.min(SCANS_IN_VIEW) {
        unrolling.begin_scan(bits.iter().copied()).into_iter().for_each(|gate| unrolling.build(gate));
        unrolling.end_scan();
        if scan == last || last > SCANS_IN_VIEW && 2 * scan > SCANS_IN_VIEW {
            late_changes.extend(unrolling.unsettled(bits));
        }
    }
    let changes = unrolling.differ(&late_changes);
    let dag = unrolling.circuit.dag_mut();
    let (target, constraint) = (dag.and(changes, unrolling.running), dag.and(!model.halted, model.moving()));
    let goal = Goal { circuit: &unrolling.circuit, target, constraint, subjects: &[variable] };
    Evidence::confirm(&model.automaton, &goal, found, &Budget::default(), shows_it)
}
