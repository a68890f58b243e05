//! How a run with held inputs went, and what that shows of each target.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::Endless;
use super::search::PROBED_SCANS;

/// How a run went.
pub(super) struct Course {
    pub(super) histories: FxHashMap<usize, History>,
    pub(super) scans: u32,
    pub(super) end: End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Rest,
    Cycle { period: u32 },
    Fault,
    Outlasted,
}

/// The changes of one target, each by the held scan after which it came.
#[derive(Default)]
pub(super) struct History {
    pub(super) count: u32,
    pub(super) last: u32,
    /// The first that a probe would not see, or else the last.
    pub(super) telling: u32,
    /// Those since a state was noted, with the values that they gave.
    recent: Vec<(u32, i64)>,
    /// The value that the last one gave, and the value before.
    pub(super) values: [i64; 2],
    /// The run has outlasted the following, and not all latches that bear on the target have repeated in its last round.
    pub(super) is_drifting: bool,
}

/// What a run showed of a target.
pub(super) struct Outcome {
    pub(super) target: usize,
    /// A held scan after which it changes: the last, unless it is endless.
    pub(super) scan: u32,
    pub(super) endless: Option<Endless>,
}

/// A multiple of the periods that loops in ladder logic mostly have.
pub(super) const LAST_ROUND: u32 = 120;
/// A witness of a short cycle goes on for at least so many held scans.
const SCANS_TO_SHOW_A_CYCLE: u32 = 7;

impl Course {
    /// Notes the state that the run has come to, whatever its hash.
    pub(super) fn note_state(&mut self) -> CycleFinder {
        self.histories.values_mut().for_each(|history| history.recent.clear());
        CycleFinder { noted_at: Some(self.scans), ..CycleFinder::default() }
    }

    pub(super) fn outcome(&self, target: usize) -> Outcome {
        let history = &self.histories[&target];
        let Some(period) = self.round(history) else { return Outcome { target, scan: history.last, endless: None } };
        let period = least_period(&history.recent, period);
        let rounds = SCANS_TO_SHOW_A_CYCLE.saturating_sub(history.telling).div_ceil(period);
        Outcome { target, scan: history.telling + rounds * period, endless: Some(Endless::Cycle { period }) }
    }

    /// The scans of a cycle in which a target keeps changing, if it is caught in one.
    pub(super) fn round(&self, history: &History) -> Option<u32> {
        match self.end {
            _ if history.recent.is_empty() => None,
            End::Cycle { period } => Some(period),
            End::Outlasted if !history.is_drifting => Some(LAST_ROUND),
            _ => None,
        }
    }
}

impl History {
    pub(super) fn add(&mut self, scan: u32, value: i64, is_in_cycle: bool) {
        self.count += 1;
        self.last = scan;
        self.telling = if self.telling > PROBED_SCANS { self.telling } else { scan };
        self.recent.extend(is_in_cycle.then_some((scan, value)));
        self.values = [value, self.values[0]];
    }
}

/// After how few scans the changes in one round of a cycle repeat themselves.
fn least_period(changes: &[(u32, i64)], period: u32) -> u32 {
    let repeats_after = |count: usize| {
        let scans = changes[count].0 - changes[0].0;
        let is_alike = |(&(scan, value), later): (&(u32, i64), &(u32, i64))| (scan + scans, value) == *later;
        let fills_round = scans as usize * (changes.len() / count) == period as usize;
        (fills_round && changes.iter().zip(&changes[count..]).all(is_alike)).then_some(scans)
    };
    (1..changes.len()).filter(|&count| changes.len().is_multiple_of(count)).find_map(repeats_after).unwrap_or(period)
}

/// Notes a state whose hash has come before. There is a cycle if that state comes again.
#[derive(Default)]
pub(super) struct CycleFinder {
    hash: u64,
    earlier_hashes: FxHashSet<u64>,
    pub(super) noted_at: Option<u32>,
    /// The latches that are not as they were then.
    pub(super) unlike_noted: FxHashSet<usize>,
}

impl CycleFinder {
    /// Notes the latches that have changed in a scan, and gives the period if that has closed a cycle.
    pub(super) fn period_after(&mut self, scan: u32, changed: impl Iterator<Item = usize>) -> Option<u32> {
        let Some(noted_at) = self.noted_at else {
            self.earlier_hashes.insert(self.hash);
            self.hash = changed.fold(self.hash, |hash, latch| hash ^ Rng::with_seed(latch as u64).u64(..));
            self.noted_at = self.earlier_hashes.contains(&self.hash).then_some(scan);
            return None;
        };
        changed.for_each(|latch| _ = self.unlike_noted.remove(&latch) || self.unlike_noted.insert(latch));
        self.unlike_noted.is_empty().then_some(scan - noted_at)
    }
}
