//! Who reads each gate, and an agenda of gates: what it takes to evaluate only the gates that a change can reach.

use aplctrans_transfer_sets::{Circuit, Gate, Node};

use super::model::Target;

#[derive(Debug)]
pub(super) struct Wiring {
    /// Each gate, by its index.
    pub(super) nodes: Vec<Node>,
    /// The readers of gate `n` are `readers[first_reader[n]..first_reader[n + 1]]`.
    first_reader: Vec<u32>,
    readers: Vec<Reader>,
}

/// A gate, a latch or a target, by its position. The first result of a pure function reads for all of them.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reader {
    Gate(u32),
    Latch(u32),
    Target(u32),
}

impl Wiring {
    pub(super) fn of(circuit: &Circuit, targets: &[Target]) -> Wiring {
        let dag = circuit.dag();
        let mut first_reader = vec![0; dag.size() + 1];
        for_each_reader(circuit, targets, |node, _| first_reader[node.index()] += 1);
        (0..dag.size()).for_each(|index| first_reader[index + 1] += first_reader[index]);
        let mut readers = vec![Reader::Gate(0); first_reader[dag.size()] as usize];
        for_each_reader(circuit, targets, |node, reader| {
            first_reader[node.index()] -= 1;
            readers[first_reader[node.index()] as usize] = reader;
        });
        Wiring { nodes: dag.nodes().collect(), first_reader, readers }
    }

    /// For each of so many targets, whether any of some latches can bear on it, after however many scans.
    pub(super) fn downstream(
        &self,
        circuit: &Circuit,
        latches: impl Iterator<Item = usize>,
        targets: usize,
    ) -> Vec<bool> {
        let (mut is_reached, mut is_downstream) = (vec![false; self.nodes.len()], vec![false; targets]);
        let mut waiting: Vec<Reader> = latches.map(|latch| Reader::Latch(latch as u32)).collect();
        while let Some(reader) = waiting.pop() {
            let node = match reader {
                Reader::Gate(index) => self.nodes[index as usize],
                Reader::Latch(index) => circuit.latches()[index as usize].node,
                Reader::Target(index) => {
                    is_downstream[index as usize] = true;
                    continue;
                }
            };
            if std::mem::replace(&mut is_reached[node.index()], true) {
                continue;
            }
            waiting.extend(self.readers(node));
            if let Gate::Result { application, bit: 0 } = circuit.dag().gate(node) {
                let results = circuit.dag().applications()[application as usize].results();
                waiting.extend(results.map(|result| Reader::Gate(result.index() as u32)));
            }
        }
        is_downstream
    }

    pub(super) fn readers(&self, node: Node) -> &[Reader] {
        &self.readers[self.first_reader[node.index()] as usize..self.first_reader[node.index() + 1] as usize]
    }
}

fn for_each_reader(circuit: &Circuit, targets: &[Target], mut visit: impl FnMut(Node, Reader)) {
    let dag = circuit.dag();
    for node in dag.nodes().filter(|&node| !matches!(dag.gate(node), Gate::Result { bit: 1.., .. })) {
        dag.for_each_operand(node, |operand| visit(operand, Reader::Gate(node.index() as u32)));
    }
    for (index, latch) in circuit.latches().iter().enumerate() {
        visit(latch.next, Reader::Latch(index as u32));
    }
    for (index, target) in targets.iter().enumerate() {
        target.bits.iter().for_each(|&bit| visit(bit, Reader::Target(index as u32)));
    }
}

/// A set of gates that gives up its lowest first: a bit for each gate, and one for each 64 of those.
pub(super) struct Agenda {
    gates: Vec<u64>,
    groups: Vec<u64>,
    /// No word of `groups` before this one has a bit set.
    first_group: usize,
}

impl Agenda {
    pub(super) fn new(size: usize) -> Agenda {
        Agenda { gates: vec![0; size / 64 + 1], groups: vec![0; size / 4096 + 1], first_group: 0 }
    }

    pub(super) fn push(&mut self, index: usize) {
        self.gates[index / 64] |= 1 << (index % 64);
        self.groups[index / 4096] |= 1 << (index / 64 % 64);
        self.first_group = self.first_group.min(index / 4096);
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        while *self.groups.get(self.first_group)? == 0 {
            self.first_group += 1;
        }
        let group = &mut self.groups[self.first_group];
        let word = self.first_group * 64 + group.trailing_zeros() as usize;
        let index = word * 64 + self.gates[word].trailing_zeros() as usize;
        self.gates[word] &= self.gates[word] - 1;
        if self.gates[word] == 0 {
            *group &= *group - 1;
        }
        Some(index)
    }
}
