//! Runs the model, 64 runs side by side.
//!
//! While the inputs are held few gates change, so a held scan evaluates only the readers of those that do, in the order
//! of the DAG. Following a counter for thousands of scans then costs the same in a large program as in a small one.

use aplctrans_transfer_sets::{Gate, Node, Values};

use super::model::Model;
use super::runs::{Runs, spread};
use super::wiring::{Agenda, Reader};

/// The values of a model's gates in the last scan.
pub(super) struct Simulator<'m> {
    model: &'m Model,
    values: Values,
    agenda: Agenda,
    /// The latches whose next value may differ from their present one, some more than once.
    stirred: Vec<usize>,
    /// For each target, the lanes in which this scan has changed it so far.
    changed_lanes: Vec<u64>,
    changed_targets: Vec<usize>,
    /// The held scans so far, of all runs, and for each gate the last of them that changed it.
    held_scans: u32,
    changed_in: Vec<u32>,
    work: usize,
}

/// What a held scan changed, each with the lanes in which it did.
#[derive(Default)]
pub(super) struct Changes {
    /// The latches that it found otherwise than the scan before.
    pub(super) latches: Vec<(usize, u64)>,
    /// The targets that it left otherwise than the scan before.
    pub(super) targets: Vec<(usize, u64)>,
}

/// The work of computing a pure function in all lanes.
const WORK_OF_AN_APPLICATION: usize = 200;
/// So many gates are evaluated in a row for one unit of work.
const GATES_FOR_A_UNIT: usize = 8;

impl<'m> Simulator<'m> {
    pub(super) fn new(model: &'m Model) -> Simulator<'m> {
        let dag = model.circuit.dag();
        Simulator {
            model,
            values: Values::new(dag),
            agenda: Agenda::new(dag.size()),
            stirred: Vec::new(),
            changed_lanes: vec![0; model.targets.len()],
            changed_targets: Vec::new(),
            held_scans: 0,
            changed_in: vec![0; dag.size()],
            work: 0,
        }
    }

    pub(super) fn values(&self) -> &Values {
        &self.values
    }

    /// Whether the last held scan changed a gate, in any lane.
    pub(super) fn has_changed(&self, node: Node) -> bool {
        self.changed_in[node.index()] == self.held_scans
    }

    /// The latches whose next value the last held scan changed.
    pub(super) fn stirred(&self) -> &[usize] {
        &self.stirred
    }

    /// Runs the first held scan of one of `runs`, the same in all lanes.
    pub(super) fn scan_lane(&mut self, runs: &Runs, lane: usize) {
        let in_all_lanes = |lanes: &u64| spread(*lanes, lane);
        self.scan(runs.state.iter().map(in_all_lanes), runs.inputs.iter().map(in_all_lanes));
    }

    /// The work since this was last asked.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// The lanes of each latch after the last scan.
    pub(super) fn state(&self) -> impl Iterator<Item = u64> {
        self.model.circuit.latches().iter().map(|latch| self.values.get(latch.next))
    }

    /// The lanes in which a real processor would have run the last scan.
    pub(super) fn running(&self) -> u64 {
        !self.values.get(self.model.halted)
    }

    /// Runs a scan from `state`.
    pub(super) fn scan(&mut self, state: impl Iterator<Item = u64>, inputs: impl Iterator<Item = u64>) {
        let circuit = &self.model.circuit;
        circuit.latches().iter().zip(state).for_each(|(latch, lanes)| self.values.set(latch.node, lanes));
        circuit.inputs().iter().zip(inputs).for_each(|(input, lanes)| self.values.set(input.node, lanes));
        self.values.update(circuit.dag());
        self.stirred.clear();
        self.stirred.extend(0..circuit.latches().len());
        self.work += self.model.size() / GATES_FOR_A_UNIT + 16;
        self.work += circuit.dag().applications().len() * WORK_OF_AN_APPLICATION;
    }

    /// Runs a scan with the same inputs and no time. A latch takes its next value only in the lanes that `lanes_of` gives.
    pub(super) fn hold(&mut self, lanes_of: impl Fn(usize) -> u64, changes: &mut Changes) {
        let latches = self.model.circuit.latches();
        self.held_scans += 1;
        self.stirred.sort_unstable();
        self.stirred.dedup();
        let change = |index: usize| {
            let lanes = self.values.get(latches[index].node) ^ self.values.get(latches[index].next);
            (index, lanes & lanes_of(index))
        };
        changes.latches.clear();
        changes.latches.extend(self.stirred.drain(..).map(change).filter(|&(_, lanes)| lanes != 0));
        changes.latches.iter().for_each(|&(index, lanes)| self.flip(latches[index].node, lanes));
        self.flip(self.model.still, !self.values.get(self.model.still));
        while let Some(index) = self.agenda.pop() {
            self.evaluate(self.model.wiring.nodes[index]);
        }
        let lanes_of_target = |target: usize| (target, std::mem::take(&mut self.changed_lanes[target]));
        changes.targets.clear();
        changes.targets.extend(self.changed_targets.drain(..).map(lanes_of_target));
        self.work += 4 + changes.latches.len();
    }

    fn flip(&mut self, leaf: Node, lanes: u64) {
        self.values.set(leaf, self.values.get(leaf) ^ lanes);
        self.tell_readers(leaf, lanes);
    }

    fn evaluate(&mut self, node: Node) {
        let dag = self.model.circuit.dag();
        if let Gate::Result { application, .. } = dag.gate(node) {
            let results = dag.applications()[application as usize].results();
            let before: Vec<(Node, u64)> = results.map(|result| (result, self.values.get(result))).collect();
            self.values.update_only(dag, [node]);
            before.into_iter().for_each(|(result, lanes)| self.tell_readers(result, lanes ^ self.values.get(result)));
            self.work += WORK_OF_AN_APPLICATION / 4;
        } else {
            let before = self.values.get(node);
            self.values.update_only(dag, [node]);
            self.tell_readers(node, before ^ self.values.get(node));
            self.work += 1;
        }
    }

    fn tell_readers(&mut self, node: Node, lanes: u64) {
        if lanes == 0 {
            return;
        }
        self.changed_in[node.index()] = self.held_scans;
        for &reader in self.model.wiring.readers(node) {
            match reader {
                Reader::Gate(index) => self.agenda.push(index as usize),
                Reader::Latch(index) => self.stirred.push(index as usize),
                Reader::Target(index) => {
                    if self.changed_lanes[index as usize] == 0 {
                        self.changed_targets.push(index as usize);
                    }
                    self.changed_lanes[index as usize] |= lanes;
                }
            }
        }
    }
}
