//! The held scans as one combinational circuit, built scan by scan.
//!
//! Scan 1 is the model itself. In each later scan a gate's *image* is built on the images of its operands, so that equal
//! logic comes out as the same node. A gate that has the same value in scans k and k + 1 of every run has *settled*:
//! a run without its first scan is a run too, so the gate keeps that value for good, and is never built again.

use aplctrans_transfer_sets::{Circuit, Gate, Leaf, Node};

use super::model::Model;
use super::taint::same_or_tainted;

/// The model's circuit, with the images of its gates in the last two scans.
pub(super) struct Unrolling<'m> {
    model: &'m Model,
    pub(super) circuit: Circuit,
    /// For each gate of the model, its image in the scan before the last, and in the last.
    images: Vec<[Node; 2]>,
    /// Its image in the scan before those, if the last scan was to build it.
    older_images: Vec<Node>,
    is_settled: Vec<bool>,
    /// For each gate of the model, the last scan that was to build it.
    needed_in: Vec<u32>,
    /// The scans so far.
    scans: u32,
    /// The application of a pure function that was built last in this scan, and its results.
    application: Option<(u32, Vec<Node>)>,
    /// The processor has not faulted in any scan that is complete.
    pub(super) running: Node,
}

impl<'m> Unrolling<'m> {
    /// Scan 1.
    pub(super) fn new(model: &'m Model) -> Unrolling<'m> {
        let dag = model.circuit.dag();
        let mut is_settled = vec![false; dag.size()];
        is_settled[0] = true;
        Unrolling {
            model,
            circuit: model.circuit.clone(),
            images: dag.nodes().map(|node| [node; 2]).collect(),
            older_images: dag.nodes().collect(),
            is_settled,
            needed_in: vec![0; dag.size()],
            scans: 1,
            application: None,
            running: !model.halted,
        }
    }

    /// Begins a scan, and gives the gates to build in it, in order: those that have not settled, and on which `roots` or
    /// the processor's halting depend. Each scan's roots must be among those of the scan before.
    pub(super) fn begin_scan(&mut self, roots: impl Iterator<Item = Node>) -> Vec<Node> {
        let (circuit, mut needed) = (&self.model.circuit, Vec::new());
        self.scans += 1;
        let mut waiting: Vec<Node> = roots.chain([self.model.halted]).collect();
        let mut last_application = None;
        while let Some(node) = waiting.pop() {
            if self.is_settled[node.index()] || self.is_needed(node) {
                continue;
            }
            self.needed_in[node.index()] = self.scans;
            self.older_images[node.index()] = self.images[node.index()][0];
            self.images[node.index()][0] = self.images[node.index()][1];
            needed.push(node.positive());
            match (circuit.dag().gate(node), circuit.leaf(node)) {
                (_, Some(Leaf::Latch(index))) => waiting.push(circuit.latches()[index].next),
                (Gate::Result { application, .. }, _) if last_application.replace(application) == Some(application) => {
                }
                (Gate::Result { application, .. }, _) => {
                    waiting.extend(circuit.dag().applications()[application as usize].arguments());
                }
                _ => circuit.dag().for_each_operand(node, |operand| waiting.push(operand)),
            }
        }
        self.application = None;
        needed.sort_unstable();
        needed
    }

    /// Whether this scan builds a gate.
    pub(super) fn is_needed(&self, node: Node) -> bool {
        self.needed_in[node.index()] == self.scans
    }

    pub(super) fn is_settled(&self, node: Node) -> bool {
        self.is_settled[node.index()]
    }

    /// The images of a node that is built or settled, in the scan before this one and in this one.
    pub(super) fn images(&self, node: Node) -> [Node; 2] {
        self.images[node.index()].map(|image| image.negated_if(node.is_negated()))
    }

    /// Builds a gate's image in this scan.
    pub(super) fn build(&mut self, node: Node) {
        let model = &self.model.circuit;
        let now = |node: Node| self.images[node.index()][1].negated_if(node.is_negated());
        let image = match (model.dag().gate(node), model.leaf(node)) {
            (Gate::And(a, b), _) => self.circuit.dag_mut().and(now(a), now(b)),
            (Gate::Xor(a, b), _) => self.circuit.dag_mut().xor(now(a), now(b)),
            (Gate::Mux(a, b, c), _) => self.circuit.dag_mut().mux(now(a), now(b), now(c)),
            (Gate::Result { application, bit }, _) => self.result(application, bit),
            (_, Some(Leaf::Latch(index))) => self.images(model.latches()[index].next)[0],
            _ if node == self.model.still => Node::TRUE,
            _ => node,
        };
        self.images[node.index()][1] = image;
        self.is_settled[node.index()] = image == self.images[node.index()][0];
    }

    fn result(&mut self, application: u32, bit: u32) -> Node {
        if let Some((_, results)) = self.application.as_ref().filter(|(built, _)| *built == application) {
            return results[bit as usize];
        }
        let original = &self.model.circuit.dag().applications()[application as usize];
        let arguments: Vec<Node> = original.arguments().iter().map(|&argument| self.images(argument)[1]).collect();
        let results = self.circuit.dag_mut().apply(original.function(), &arguments);
        self.application.insert((application, results)).1[bit as usize]
    }

    /// Notes that a gate was proved to have the same value as in the scan before.
    pub(super) fn settle(&mut self, node: Node) {
        self.images[node.index()][1] = self.images[node.index()][0];
        self.is_settled[node.index()] = true;
    }

    /// Ends a scan whose gates are all built.
    pub(super) fn end_scan(&mut self) {
        let halted = self.images(self.model.halted)[1];
        self.running = self.circuit.dag_mut().and(self.running, !halted);
    }

    /// The two images of each of `bits` that this scan has built and that has not settled.
    pub(super) fn unsettled(&self, bits: &[Node]) -> Vec<[Node; 2]> {
        let is_unsettled = |&&bit: &&Node| self.is_needed(bit) && !self.is_settled(bit);
        bits.iter().filter(is_unsettled).map(|&bit| self.images(bit)).collect()
    }

    /// What holds in every run, and helps a solver to see that `bits` are as they were one or two scans before this one.
    pub(super) fn hints(&mut self, bits: &[Node]) -> Node {
        let bits: Vec<Node> = bits.iter().copied().filter(|&bit| self.is_needed(bit)).collect();
        let mut dag = std::mem::take(self.circuit.dag_mut());
        let one = same_or_tainted(self.model, &mut dag, &bits, |node| self.images(node));
        let two_apart = |node: Node| match self.is_needed(node) {
            true => [self.older_images[node.index()].negated_if(node.is_negated()), self.images(node)[1]],
            false => self.images(node),
        };
        let two = if self.scans > 2 { same_or_tainted(self.model, &mut dag, &bits, two_apart) } else { Node::TRUE };
        *self.circuit.dag_mut() = dag;
        self.circuit.dag_mut().and(one, two)
    }

    /// Whether any of some pairs of images differ.
    pub(super) fn differ(&mut self, pairs: &[[Node; 2]]) -> Node {
        let dag = self.circuit.dag_mut();
        let differences: Vec<Node> = pairs.iter().map(|&[before, now]| dag.xor(before, now)).collect();
        dag.any(differences)
    }
}
