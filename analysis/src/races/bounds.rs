//! What is known so far of each target's order, and the runs that show it.

use std::sync::Arc;

use super::Order;
use super::runs::Runs;

/// The bounds on the order of one target.
#[derive(Clone, Debug, Default)]
pub(super) struct Bound {
    /// The run that shows the greatest order so far.
    pub(super) sighting: Option<Sighting>,
    /// Why it never settles, if it does not.
    pub(super) endless: Option<Endless>,
    pub(super) at_most: Option<u32>,
    /// It may change after that in a scan that faults the processor, and be the reason.
    pub(super) may_fault_later: bool,
    /// No run changes it after a held scan beyond the lower bound and up to this one.
    clear_through: u32,
    /// From some state, which the start may not lead to, it changes after this held scan.
    pub(super) from_some_state: u32,
}

/// Why a value never settles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Endless {
    /// It changes within a cycle of states, and repeats its values after this many scans.
    Cycle { period: u32 },
    /// It is a counter that runs on, or one of those makes it change.
    Counter,
}

/// One run, in which a target's value after held scan `scan` differs from that after the next.
#[derive(Clone, Debug)]
pub(super) struct Sighting {
    pub(super) runs: Arc<Runs>,
    pub(super) lane: usize,
    pub(super) scan: u32,
}

impl Bound {
    /// The greatest order that a run has shown.
    pub(super) fn at_least(&self) -> u32 {
        self.sighting.as_ref().map_or(0, |sighting| sighting.scan)
    }

    /// Whether some run is known to change the target after held scan `scan` or later.
    pub(super) fn reaches(&self, scan: u32) -> bool {
        self.endless.is_some() || self.at_least() >= scan
    }

    /// Notes that from some state, which the start may not lead to, the target changes after held scan `scan`.
    pub(super) fn changes_somewhere_after(&mut self, scan: u32) {
        self.from_some_state = self.from_some_state.max(scan);
    }

    /// Notes that no run changes the target after held scan `scan` or later.
    pub(super) fn settles_by(&mut self, scan: u32) {
        let at_most = if scan <= self.first_open_scan() { self.at_least() } else { scan - 1 };
        self.at_most = Some(self.at_most.unwrap_or(u32::MAX).min(at_most));
    }

    /// Notes what was proved of the same target in a model that has all runs of this one.
    pub(super) fn take_upper_bound(&mut self, wider: &Bound) {
        if let Some(at_most) = wider.order().at_most() {
            self.settles_by(at_most + 1);
            self.may_fault_later |= wider.may_fault_later;
        }
    }

    /// Notes that no run changes the target after the first open scan, which says nothing of later ones.
    pub(super) fn clear_first_open_scan(&mut self) {
        self.clear_through = self.first_open_scan();
        if let Some(at_most) = self.at_most {
            self.settles_by(at_most + 1);
        }
    }

    /// The first held scan beyond the lower bound after which a change has not been ruled out.
    pub(super) fn first_open_scan(&self) -> u32 {
        self.at_least().max(self.clear_through) + 1
    }

    pub(super) fn order(&self) -> Order {
        if self.endless.is_some() { Order::Never } else { Order::between(self.at_least(), self.at_most) }
    }

    pub(super) fn is_decided(&self) -> bool {
        !self.order().is_unknown()
    }

    /// Whether the order is still open. If orders up to `harmless` are all the same, only whether it is above is asked.
    pub(super) fn matters(&self, harmless: u32) -> bool {
        let order = self.order();
        order.is_unknown() && (harmless == 0 || order.may_exceed(harmless) && !order.exceeds(harmless))
    }
}
