//! Runs from states that the start may not lead to. They show no race, but a target that changes in one of them cannot be
//! proved to settle in every state, which saves asking a solver.

use aplctrans_transfer_sets::{Leaf, Node};

use super::search::Search;
use super::simulator::Changes;
use crate::engine::{Meter, OutOfWork, all_lanes};

const HELD_SCANS: u32 = 8;

/// Holds the inputs in random states in which all of `leaves` are true, and notes how late each target changes.
pub(super) fn probe_anywhere(search: &mut Search<'_>, leaves: &[Node], meter: &mut Meter) -> Result<(), OutOfWork> {
    let runs = search.somewhere();
    let (mut state, mut inputs) = (runs.state.to_vec(), runs.inputs.to_vec());
    search.stimulus.upset(&mut state);
    search.stimulus.change(&mut inputs, true);
    for &leaf in leaves {
        match search.model.circuit.leaf(leaf) {
            Some(Leaf::Latch(index)) => state[index] = all_lanes(!leaf.is_negated()),
            Some(Leaf::Input(index)) => inputs[index] = all_lanes(!leaf.is_negated()),
            None => {}
        }
    }
    search.simulator.scan(state.into_iter(), inputs.into_iter());
    let mut changes = Changes::default();
    for scan in 1..=HELD_SCANS {
        search.simulator.hold(|_| u64::MAX, &mut changes);
        changes.targets.iter().for_each(|&(target, _)| search.bounds[target].changes_somewhere_after(scan));
    }
    search.pay(&runs, meter)
}
