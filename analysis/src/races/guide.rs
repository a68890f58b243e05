//! Keeps a solver close to what the search has seen. Left to itself it makes up states that no run comes near, with timers
//! at odd values and floats that no calculation gives.

use aplctrans_transfer_sets::{Leaf, Node, Origin};

use super::conjectures::Claim;
use super::model::Model;
use super::runs::Runs;
use super::search::Search;
use crate::engine::Meter;

/// A scan that the search can take, from a state near one that breaks a claim.
pub(super) struct Guide {
    /// They all stand in that state.
    pub(super) runs: Runs,
    /// What a solver should try to make true, the dearest first.
    pub(super) wishes: Vec<Node>,
    /// Those of the wishes that bring the scan as far into the claim's whole cube as it can go.
    pub(super) hopes: Vec<Node>,
}

impl Guide {
    pub(super) fn to(claim: &Claim, search: &mut Search<'_>, meter: &mut Meter) -> Guide {
        let (model, runs) = (search.model, search.runs_near([&claim.near, &claim.whole], meter));
        search.simulator.scan_lane(&runs, 0);
        let (circuit, values) = (&model.circuit, search.simulator.values());
        let as_it_is = |leaf: Node| leaf.negated_if(!values.bit(leaf, 0));
        let mut state: Vec<Node> = circuit.latches().iter().map(|latch| as_it_is(latch.node)).collect();
        let mut inputs: Vec<Node> = circuit.inputs().iter().map(|input| as_it_is(input.node)).collect();
        [&mut state, &mut inputs]
            .into_iter()
            .for_each(|leaves| leaves.sort_by_cached_key(|&leaf| Sort::of(model, leaf)));
        let results = circuit.dag().applications().iter().flat_map(|application| application.results()).map(as_it_is);
        let hopes: Vec<Node> = claim.whole.iter().map(|&node| model.next(node)).collect();
        let wishes: Vec<Node> = state.into_iter().chain(results).chain(hopes.iter().copied()).chain(inputs).collect();
        meter.note(wishes.len());
        Guide { runs, wishes, hopes }
    }

    pub(super) fn is_within(&self, model: &Model, cube: &[Node]) -> bool {
        cube.iter().all(|&node| match model.circuit.leaf(node) {
            Some(Leaf::Latch(latch)) => (self.runs.state[latch] == 0) == node.is_negated(),
            _ => false,
        })
    }
}

/// What a latch or an input is a bit of. Of the first sorts the search has seen the smallest share of values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sort {
    Time,
    Number,
    Flag,
}

impl Sort {
    pub(super) fn of(model: &Model, leaf: Node) -> Sort {
        match (model.circuit.origin(leaf), model.circuit.digit(leaf)) {
            (Some(Origin::Measured(..)), _) => Sort::Time,
            (_, Some(_)) => Sort::Number,
            _ => Sort::Flag,
        }
    }
}
