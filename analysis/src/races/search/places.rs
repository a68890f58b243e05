//! The places from which a search can go on.

use aplctrans_transfer_sets::{Node, Origin};

use super::{Search, impose};
use crate::engine::Meter;
use crate::races::runs::Runs;

impl Search<'_> {
    /// Runs that stand at a landmark, or now and then at the start.
    pub(in crate::races) fn somewhere(&mut self) -> Runs {
        let landmark = (self.random.u8(..4) > 0).then(|| self.landmarks.pick()).flatten();
        landmark.unwrap_or_else(|| self.start_with(&[]))
    }

    /// Runs that are all in a cube: at the start, or else in the first state that was seen there.
    pub(in crate::races) fn runs_within(&mut self, cube: &[Node], meter: &mut Meter) -> Option<Runs> {
        if self.model.may_start_in(cube) {
            return Some(self.start_within(cube));
        }
        let &(runs, lanes) = self.seen.within(cube, 0, meter).first()?;
        Some(runs.resume(lanes.trailing_zeros() as usize))
    }

    /// Runs that are all in one state that was seen near the first of two cubes, and if it can be near the second too.
    pub(in crate::races) fn runs_near(&mut self, cubes: [&[Node]; 2], meter: &mut Meter) -> Runs {
        let near = self.seen.near(cubes, &mut self.random, meter).map(|(runs, lane)| runs.resume(lane));
        near.unwrap_or_else(|| self.start_with(&[]).branch(0))
    }

    fn start_within(&mut self, cube: &[Node]) -> Runs {
        let value = |&node: &Node| Some((self.model.circuit.origin(node)?, !node.is_negated()));
        self.start_with(&cube.iter().filter_map(value).collect::<Vec<_>>())
    }

    /// Runs at the start, in which the latches that have no value of their own there have these.
    pub(super) fn start_with(&mut self, values: &[(Origin, bool)]) -> Runs {
        let mut start = self.stimulus.start();
        let free = self.model.circuit.latches().iter().map(|latch| latch.initial.is_none().then_some(latch.origin));
        impose(&mut start, free, values);
        Runs::starting_at(start.into(), self.model)
    }
}
