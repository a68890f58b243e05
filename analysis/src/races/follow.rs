//! Follows one run that does not come to rest soon, until it does, returns to an earlier state, or has gone far enough.
//!
//! A word *runs on* if it keeps moving until it reaches the limit of its type, overflows, or outlasts the following. The run
//! is then made again with those words frozen, which tells what they drive from what moves by itself.

use aplc::Type;
use aplctrans_transfer_sets::Leaf;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::{Bound, Endless};
use super::course::{Course, CycleFinder, End, LAST_ROUND, Outcome};
use super::model::Model;
use super::runs::{Runs, spread};
use super::search::PROBED_SCANS;
use super::simulator::{Changes, Simulator};

/// The work that following a run may take.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) usual: usize,
    /// As long as one target after another changes later than it was known to, as when a table is being filled.
    pub(super) with_news: usize,
}

/// More scans than a word of 16 bits has values.
const HORIZON: u32 = 70_000;
/// Fewer scans tell nothing of counters, so a run gets these whatever they cost.
const FEWEST_SCANS: u32 = 2 * PROBED_SCANS;
/// A word must have changed so often to count as a counter.
const FEWEST_COUNTS: u32 = PROBED_SCANS - 8;
/// A word that outlasts the following is moved on by at most so many of its steps, to see whether it stops there.
const STEPS_AHEAD: f64 = 1e6;

/// What `lane` of `runs` shows of the targets that it changes, and the work that finding out took.
pub(super) fn follow(
    model: &Model,
    simulator: &mut Simulator<'_>,
    bounds: &[Bound],
    runs: &Runs,
    lane: usize,
    allowed: Allowance,
) -> (Vec<Outcome>, usize) {
    let mut follower = Follower { model, simulator, bounds, runs, lane, work: 0, allowed };
    let course = follower.run(&FxHashSet::default());
    let counters = follower.counters(&course);
    let mut outcomes: Vec<Outcome> = course.histories.keys().map(|&target| course.outcome(target)).collect();
    if !counters.is_empty() {
        follower.allowed = Allowance { usual: follower.work + allowed.usual / 2, with_news: 0 };
        let without_counters = follower.run(&follower.latches_of(&counters));
        for outcome in outcomes.iter_mut().filter(|outcome| outcome.endless.is_none()) {
            let history = &course.histories[&outcome.target];
            let alone =
                without_counters.histories.get(&outcome.target).map(|_| without_counters.outcome(outcome.target));
            let is_late = history.last > PROBED_SCANS;
            let is_driven =
                without_counters.end != End::Outlasted && alone.as_ref().is_none_or(|alone| alone.scan != history.last);
            if counters.contains(&outcome.target) || is_late && is_driven {
                let cycle = alone.and_then(|alone| alone.endless);
                (outcome.scan, outcome.endless) = (history.telling, cycle.or(Some(Endless::Counter)));
            }
        }
    }
    (outcomes, follower.work)
}

struct Follower<'f, 'm> {
    model: &'f Model,
    simulator: &'f mut Simulator<'m>,
    bounds: &'f [Bound],
    runs: &'f Runs,
    lane: usize,
    work: usize,
    allowed: Allowance,
}

impl Follower<'_, '_> {
    /// Makes the run. The `frozen` latches keep their values from the scan at which a probe ends.
    fn run(&mut self, frozen: &FxHashSet<usize>) -> Course {
        self.simulator.scan_lane(self.runs, self.lane);
        let mut course = Course { histories: FxHashMap::default(), scans: 0, end: End::Outlasted };
        let (mut changes, mut cycle, mut last_news) = (Changes::default(), CycleFinder::default(), 0);
        // Once the following is over, the run gets one more round, to see which parts of the program repeat in it.
        let mut last_scan = None;
        while last_scan.is_none_or(|last| course.scans < last) {
            if last_scan.is_none() && !self.goes_on(course.scans, last_news) {
                cycle = course.note_state();
                last_scan = Some(course.scans + LAST_ROUND);
            }
            let scan = course.scans + 1;
            let is_frozen = |latch| scan > PROBED_SCANS && frozen.contains(&latch);
            self.simulator.hold(|latch| if is_frozen(latch) { 0 } else { u64::MAX }, &mut changes);
            self.work += self.simulator.take_work();
            if self.simulator.running() == 0 {
                return Course { end: End::Fault, ..course };
            } else if changes.latches.is_empty() && scan > 1 {
                return Course { end: End::Rest, ..course };
            }
            course.scans = scan;
            for &(target, _) in &changes.targets {
                let history = course.histories.entry(target).or_default();
                if history.count == 0 && !self.bounds[target].reaches(scan) {
                    last_news = scan;
                }
                history.add(scan, self.value(target), cycle.noted_at.is_some());
            }
            let latches = changes.latches.iter().map(|&(latch, _)| latch);
            if (frozen.is_empty() || scan > PROBED_SCANS)
                && let Some(period) = cycle.period_after(scan, latches)
            {
                return Course { end: End::Cycle { period }, ..course };
            }
        }
        let Model { wiring, circuit, targets, .. } = self.model;
        let is_drifting = wiring.downstream(circuit, cycle.unlike_noted.into_iter(), targets.len());
        course.histories.iter_mut().for_each(|(&target, history)| history.is_drifting = is_drifting[target]);
        self.work += self.model.size() / 2;
        course
    }

    fn goes_on(&self, scans: u32, last_news: u32) -> bool {
        let allowed = if scans < last_news + PROBED_SCANS { self.allowed.with_news } else { 0 };
        scans < FEWEST_SCANS || scans < HORIZON && self.work < allowed.max(self.allowed.usual)
    }

    fn value(&self, target: usize) -> i64 {
        let bits = self.model.targets[target].bits.iter().rev();
        let number = bits.fold(0, |number, &bit| (number << 1) | i64::from(self.simulator.values().bit(bit, 0)));
        self.word_type(target).map_or(number, |ty| ty.wrap(number))
    }

    fn word_type(&self, target: usize) -> Option<Type> {
        let variable = self.model.targets[target].variable?;
        Some(self.model.program().variable(variable).ty()).filter(|&ty| ty != Type::Bit)
    }

    /// The words that run on in the run that has just been made.
    fn counters(&mut self, course: &Course) -> FxHashSet<usize> {
        let (mut counters, mut outlasting) = (FxHashSet::default(), Vec::new());
        for (&target, history) in course.histories.iter().filter(|(_, history)| history.count >= FEWEST_COUNTS) {
            let Some(ty) = self.word_type(target) else { continue };
            let [last, before] = history.values;
            let overflows =
                ty != Type::Float && !ty.range().contains(&last.saturating_add(last.saturating_sub(before)));
            let is_at_limit = last == *ty.range().end() || ty.is_signed() && last == *ty.range().start();
            let is_moving = history.last + 8 >= course.scans;
            match course.end {
                _ if course.round(history).is_some() => {}
                End::Fault if is_moving && overflows => _ = counters.insert(target),
                _ if is_at_limit => _ = counters.insert(target),
                End::Outlasted if is_moving => outlasting.push((target, far_ahead(ty, history.values))),
                _ => {}
            }
        }
        if !outlasting.is_empty() {
            counters.extend(self.moving_far_ahead(&outlasting));
        }
        counters
    }

    /// Puts words far ahead, and gives those that still move there. One that counts to a threshold does not.
    fn moving_far_ahead(&mut self, values_ahead: &[(usize, i64)]) -> Vec<usize> {
        let mut state: Vec<u64> = self.simulator.state().collect();
        let values: FxHashMap<usize, i64> = values_ahead.iter().copied().collect();
        for (&target, &value) in &values {
            if let Some(word) = self.model.word_of(target) {
                word.write(&mut state, value as u64);
            }
        }
        let circuit = &self.model.circuit;
        let mut inputs: Vec<u64> = self.runs.inputs.iter().map(|&lanes| spread(lanes, self.lane)).collect();
        if let Some(Leaf::Input(still)) = circuit.leaf(self.model.still) {
            inputs[still] = u64::MAX;
        }
        self.simulator.scan(state.into_iter(), inputs.into_iter());
        let (mut changes, mut moving) = (Changes::default(), Vec::new());
        for scan in 0..16 {
            self.simulator.hold(|_| u64::MAX, &mut changes);
            moving.extend(changes.targets.iter().map(|&(target, _)| target).filter(|_| scan >= 8));
        }
        self.work += self.simulator.take_work();
        moving.retain(|target| values.contains_key(target));
        moving
    }

    fn latches_of(&self, targets: &FxHashSet<usize>) -> FxHashSet<usize> {
        let words = targets.iter().filter_map(|&target| self.model.word_of(target));
        words.flat_map(|word| &word.digits).map(|digit| digit.latch).collect()
    }
}

/// Where a word that has just gone from `before` to `last` will be much later, if it keeps its pace.
fn far_ahead(ty: Type, [last, before]: [i64; 2]) -> i64 {
    if ty == Type::Float {
        let [last, before] = [last, before].map(|bits| f64::from(f32::from_bits(bits as u32)));
        return ((last + (last - before) * STEPS_AHEAD) as f32).to_bits().into();
    }
    let (step, range) = (i128::from(last) - i128::from(before), ty.range());
    let limit = if step > 0 { *range.end() } else { *range.start() };
    let steps = (i128::from(limit) - i128::from(last)).checked_div(step).unwrap_or(0) - 32;
    (i128::from(last) + step * steps.max(0)) as i64
}
