//! Lets the search and the sweep take turns, each time with more effort for what is still open.

use std::sync::Arc;

use super::anywhere::probe_anywhere;
use super::bounds::Bound;
use super::depth::bound_by_depth;
use super::drum::drum;
use super::inquiry::Effort;
use super::model::Model;
use super::search::{PROBED_SCANS, Search};
use super::seen::Cube;
use super::sweep::sweep;
use super::timeline::bound_by_timeline;
use super::window::Windows;
use crate::engine::{Meter, OutOfWork};
use crate::{Budget, Progress};

/// The work that each gate, or each statement if that is more, adds to the default budget, so that a long program gets as
/// far as a short one.
const WORK_FOR_A_GATE: usize = 100;
const WORK_FOR_A_STATEMENT: usize = 1_200;
/// The work for a question about every state in the first round. Everything grows from round to round.
const FIRST_WORK: u64 = 100_000;
/// However many targets are open, none gets less than this.
const LEAST_WORK: u64 = 20_000;
const GROWTH: u64 = 4;
const ROUNDS: u32 = 10;
/// The first search ends after probes without news that have this many gates in all, but no fewer or more than these.
const PATIENT_GATES: usize = 2_000_000;
const FIRST_PATIENCE: [usize; 2] = [4, 64];
/// What a question to the prover, and one to the engine, cost for each gate: at the least, and the first time at the most.
const PROVER_FOR_A_GATE: [u64; 2] = [25, 300];
const ENGINE_FOR_A_GATE: u64 = 60;
/// About one open target in so many needs the prover.
const TARGETS_FOR_A_HARD_ONE: u64 = 8;

/// The bounds of all targets, after as much of `budget` as the `wanted` ones took. Those must be in order.
/// Orders up to `harmless` need not be told apart.
pub(super) fn decide(model: &Model, wanted: Vec<usize>, harmless: u32, given: &Budget) -> Vec<Bound> {
    let for_size = (WORK_FOR_A_GATE * model.size()).max(WORK_FOR_A_STATEMENT * model.program().statements().len());
    let for_size = u128::from(given.work()) * for_size as u128 / u128::from(Budget::DEFAULT_WORK);
    let budget = given.with_work(given.work().saturating_add(u64::try_from(for_size).unwrap_or(u64::MAX)));
    let following = budget.with_work(budget.work().min(16 * Budget::DEFAULT_WORK));
    let (total, mut meter) = (wanted.len(), Meter::new(&budget));
    let mut search = Search::new(model, wanted, harmless, &following);
    bound_by_depth(model, &mut search.bounds);
    if search.open() > 0 && !model.starts_anywhere() {
        _ = meter.within(meter.left() / 8, |meter| bound_by_timeline(model, &mut search.bounds, meter));
    }
    if model.options.scan_time.is_some() && search.open() > 0 {
        bound_by_any_scan_time(&mut search, given);
    }

    let mut rounds = Rounds { search, windows: Windows::default(), invariants: Vec::new() };
    for round in 0..ROUNDS {
        let open = rounds.search.open();
        budget.report(Progress { stage: "finding race orders", done: total - open, total });
        if open == 0 || meter.left() == 0 || rounds.play(round, &mut meter).is_err() {
            break;
        }
    }
    rounds.search.bounds
}

/// What settles whatever the time between scans also does within bounds on it. That is much easier to prove, since the
/// search then needs one scan and not thousands to see a timer run out.
fn bound_by_any_scan_time(search: &mut Search<'_>, budget: &Budget) {
    let mut options = search.model.options.clone();
    options.scan_time = None;
    let Ok(model) = Model::new(Arc::clone(search.model.program()), &options) else { return };
    let bounds = decide(&model, search.wanted.clone(), search.harmless, &budget.divided_by(2));
    model.variables().for_each(|(target, _)| search.bounds[target].take_upper_bound(&bounds[target]));
}

struct Rounds<'m> {
    search: Search<'m>,
    windows: Windows,
    invariants: Vec<Cube>,
}

impl Rounds<'_> {
    fn play(&mut self, round: u32, meter: &mut Meter) -> Result<(), OutOfWork> {
        self.search_in(round, meter);
        let (scans, effort) = ((PROBED_SCANS + 8) << (2 * round), self.effort_in(round, meter.left()));
        sweep(&mut self.search, &mut self.windows, &mut self.invariants, scans, effort, meter)
    }

    /// Wanders. The first round also sees what happens from anywhere, and the later ones drum.
    fn search_in(&mut self, round: u32, meter: &mut Meter) {
        let (search, work) = (&mut self.search, FIRST_WORK * GROWTH.pow(round));
        let first_patience = (PATIENT_GATES / search.model.size()).clamp(FIRST_PATIENCE[0], FIRST_PATIENCE[1]);
        let patience = first_patience << (4 * round.min(2));
        let wandering = if round == 0 { u64::MAX } else { work + 100 * search.model.size() as u64 };
        meter.within(wandering.min(meter.left() / 4), |meter| search.wander(patience, meter));
        if round == 0 && search.open() > 0 {
            let probes = |meter: &mut Meter| (0..patience / 4).try_for_each(|_| probe_anywhere(search, &[], meter));
            _ = meter.within(meter.left() / 32, probes);
        } else if !search.model.starts_anywhere() {
            _ = meter.within((meter.left() / 4).min(64 * work), |meter| drum(search, 2 << round, meter));
        }
    }

    /// The prover, and from the third round on the engine, only take part if the work that is `left` lets them get through
    /// what is open.
    fn effort_in(&mut self, round: u32, left: u64) -> Effort {
        let (gates, growth) = (self.search.model.size() as u64, GROWTH.pow(round));
        let (work, share) = (FIRST_WORK * growth, left / self.search.open().max(1) as u64);
        let [least, first] = PROVER_FOR_A_GATE.map(|work| work * gates);
        let proving = (first * growth).max(2 * work).min(share.saturating_mul(TARGETS_FOR_A_HARD_ONE));
        let reaching = ENGINE_FOR_A_GATE * gates;
        Effort {
            solving: work.min(share).max(LEAST_WORK),
            proving: if proving > least { proving } else { 0 },
            reaching: if round > 1 && share > reaching { reaching.max(work) } else { 0 },
        }
    }
}
