//! Upper bounds for what a program does by itself after power-up, such as filling a table, one entry in each scan.
//!
//! The scans are run with unknown inputs. A gate then *equals* a constant, an older node, or only itself, in every run.
//! The known latches repeat themselves sooner or later. A target that cannot change once they do has a last scan after
//! which it can, and no held scan has a greater number than the scan since power-up that it is.

use std::collections::BTreeSet;

use aplctrans_transfer_sets::{Application, Gate, Leaf, Node};
use rustc_hash::FxHashMap;

use super::bounds::Bound;
use super::model::Model;
use super::wiring::{Agenda, Reader};
use crate::engine::{Meter, OutOfWork};

/// After so many scans a latch that still changes is taken for unknown, which soon ends the run.
const SCANS_FOLLOWED: u32 = 4_096;
const WORK_OF_AN_APPLICATION: usize = 50;

/// Bounds the order of each target that stops changing some time after power-up, whatever the inputs do.
pub(super) fn bound_by_timeline(model: &Model, bounds: &mut [Bound], meter: &mut Meter) -> Result<(), OutOfWork> {
    let mut timeline = Timeline::new(model);
    timeline.evaluate(meter)?;
    let (mut last_changes, mut restless) = (vec![0; bounds.len()], BTreeSet::from_iter(0..bounds.len()));
    // The latches that are not as they were in scan `noted_in`, each with what it was then.
    let (mut noted_in, mut unlike_noted) = (1, FxHashMap::default());
    loop {
        for (latch, before) in timeline.begin_scan() {
            if *unlike_noted.entry(latch).or_insert(before) == timeline.equal(latch) {
                unlike_noted.remove(&latch);
            }
        }
        timeline.evaluate(meter)?;
        restless.extend(timeline.touched.drain(..));
        meter.spend(restless.iter().map(|&target| model.targets[target].bits.len()).sum::<usize>() / 4)?;
        restless.retain(|&target| model.targets[target].bits.iter().any(|&bit| timeline.may_have_changed(bit)));
        restless.iter().for_each(|&target| last_changes[target] = timeline.scan - 1);
        if unlike_noted.is_empty() {
            break;
        } else if timeline.scan.is_power_of_two() || timeline.scan > SCANS_FOLLOWED {
            noted_in = timeline.scan;
            unlike_noted.clear();
        }
    }
    let settling = bounds.iter_mut().zip(last_changes).filter(|&(_, last)| last < noted_in);
    settling.for_each(|(bound, last)| bound.settles_by(last + 1));
    Ok(())
}

struct Timeline<'m> {
    model: &'m Model,
    /// The scan since power-up, counted from 1.
    scan: u32,
    /// For each gate, what it equals in this scan, and the scan since which it has.
    equals: Vec<(Node, u32)>,
    agenda: Agenda,
    /// The latches and the targets that read a gate which has come to equal something else.
    stirred: Vec<usize>,
    touched: Vec<usize>,
}

impl<'m> Timeline<'m> {
    /// The first scan, with every gate still to be evaluated.
    fn new(model: &'m Model) -> Timeline<'m> {
        let (latches, mut agenda) = (model.circuit.latches(), Agenda::new(model.size()));
        let mut equals: Vec<(Node, u32)> = model.circuit.dag().nodes().map(|node| (node, 1)).collect();
        latches.iter().for_each(|latch| equals[latch.node.index()].0 = latch.initial.map_or(latch.node, Node::from));
        (0..model.size()).for_each(|index| agenda.push(index));
        Timeline { model, scan: 1, equals, agenda, stirred: (0..latches.len()).collect(), touched: Vec::new() }
    }

    fn equal(&self, node: Node) -> Node {
        self.equals[node.index()].0.negated_if(node.is_negated())
    }

    /// Whether some run may leave a node otherwise in this scan than in the one before.
    fn may_have_changed(&self, node: Node) -> bool {
        let equal = self.equal(node);
        match self.model.circuit.leaf(equal) {
            Some(Leaf::Latch(_)) => self.model.next(equal) != node,
            _ => equal.as_constant().is_none() || self.equals[node.index()].1 == self.scan,
        }
    }

    /// Moves the latches on, and gives those that have changed, each with what it equalled before.
    fn begin_scan(&mut self) -> Vec<(Node, Node)> {
        self.scan += 1;
        let mut stirred = std::mem::take(&mut self.stirred);
        stirred.sort_unstable();
        stirred.dedup();
        let change = |index: usize| {
            let latch = self.model.circuit.latches()[index];
            let known = self.equal(latch.next).as_constant().map(Node::from);
            let is_forgotten = self.scan > SCANS_FOLLOWED && known != Some(self.equal(latch.node));
            (latch.node, known.filter(|_| !is_forgotten).unwrap_or(latch.node))
        };
        let changes: Vec<(Node, Node)> = stirred.into_iter().map(change).collect();
        changes.into_iter().filter_map(|(latch, equal)| Some((latch, self.set(latch, equal)?))).collect()
    }

    fn evaluate(&mut self, meter: &mut Meter) -> Result<(), OutOfWork> {
        let (dag, mut gates) = (self.model.circuit.dag(), 0);
        while let Some(index) = self.agenda.pop() {
            let node = self.model.wiring.nodes[index];
            match dag.gate(node) {
                Gate::Result { application, bit: 0 } => {
                    self.apply(&dag.applications()[application as usize]);
                    meter.note(WORK_OF_AN_APPLICATION);
                }
                Gate::False | Gate::Leaf(_) | Gate::Result { .. } => {}
                gate => _ = self.set(node, self.simplified(gate).unwrap_or(node)),
            }
            gates += 1;
        }
        meter.spend(4 + gates / 2)
    }

    fn simplified(&self, gate: Gate) -> Option<Node> {
        let ordered = |a, b| (self.equal(a).min(self.equal(b)), self.equal(a).max(self.equal(b)));
        match gate {
            Gate::And(a, b) => match ordered(a, b) {
                (a, b) if a == Node::FALSE || a == !b => Some(Node::FALSE),
                (a, b) => (a == Node::TRUE || a == b).then_some(b),
            },
            Gate::Xor(a, b) => match ordered(a, b) {
                (a, b) if a.positive() == b.positive() => Some(Node::from(a != b)),
                (a, b) => a.as_constant().map(|a| b.negated_if(a)),
            },
            Gate::Mux(a, b, c) => match self.equal(a).as_constant() {
                Some(a) => Some(self.equal(if a { b } else { c })),
                None => Some(self.equal(b)).filter(|&b| b == self.equal(c)),
            },
            Gate::False | Gate::Leaf(_) | Gate::Result { .. } => None,
        }
    }

    fn apply(&mut self, application: &Application) {
        let arguments = application.arguments().iter().map(|&argument| self.equal(argument).as_constant());
        let known = arguments.collect::<Option<Vec<bool>>>().map(|it| application.function().evaluate(&it));
        for (bit, result) in application.results().enumerate() {
            self.set(result, known.as_ref().map_or(result, |known| known[bit].into()));
        }
    }

    /// Notes what a gate equals. If that is news, it tells the readers, and gives what the gate equalled before.
    fn set(&mut self, node: Node, equal: Node) -> Option<Node> {
        let before = Some(self.equal(node)).filter(|&before| before != equal)?;
        self.equals[node.index()] = (equal, self.scan);
        for &reader in self.model.wiring.readers(node) {
            match reader {
                Reader::Gate(index) => self.agenda.push(index as usize),
                Reader::Latch(index) => self.stirred.push(index as usize),
                Reader::Target(index) => self.touched.push(index as usize),
            }
        }
        Some(before)
    }
}
