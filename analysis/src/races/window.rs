//! Proves nodes equal by looking only at the gates nearest to them.
//!
//! Whatever lies beyond the *window* is taken to be free, so what holds in the window holds in the circuit. A seal-in or a
//! conditional move needs a dozen gates, however deep the logic behind its condition is. Programs repeat themselves, so
//! the answer is kept for each shape of window.

use aplctrans_transfer_sets::{Dag, Gate, Node, Values};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::engine::{GateSolver, Meter};

/// The answers so far.
#[derive(Default)]
pub(super) struct Windows {
    by_shape: FxHashMap<Vec<u32>, bool>,
    numbers: FxHashMap<Node, u32>,
    /// The gates in the order in which a search from the pairs meets them.
    gates: Vec<Node>,
    shape: Vec<u32>,
}

/// The sizes of the windows that are tried, for one pair. They grow with the pairs up to those of a word.
const SIZES: [usize; 3] = [10, 60, 400];
const MOST_PAIRS: usize = 8;
const WORK_FOR_A_WINDOW: u64 = 60_000;

impl Windows {
    /// Whether some window shows the nodes of each pair to be equal. The largest is left out if it `is_hurried`.
    pub(super) fn agree(&mut self, dag: &Dag, pairs: &[[Node; 2]], is_hurried: bool, meter: &mut Meter) -> bool {
        let sizes = &SIZES[..SIZES.len() - usize::from(is_hurried)];
        for size in sizes.iter().map(|size| size * pairs.len().min(MOST_PAIRS)) {
            let opened = self.open(dag, pairs, size);
            meter.note(2 * self.gates.len());
            let known = self.by_shape.get(&self.shape).copied();
            let agree = known.unwrap_or_else(|| self.decide(dag, pairs, opened, meter));
            if known.is_none() {
                self.by_shape.insert(self.shape.clone(), agree);
            }
            if agree || opened == self.gates.len() {
                return agree;
            }
        }
        false
    }

    /// Opens up to `size` gates, breadth first, notes their shape, and tells how many they are.
    fn open(&mut self, dag: &Dag, pairs: &[[Node; 2]], size: usize) -> usize {
        self.numbers.clear();
        self.numbers.shrink_to(4 * size);
        self.gates.clear();
        self.shape.clear();
        self.shape.push(pairs.len() as u32);
        pairs.iter().flatten().for_each(|&node| self.mention(node));
        let mut opened = 0;
        while opened < self.gates.len().min(size) {
            let (kind, operands) = match dag.gate(self.gates[opened]) {
                Gate::False => (0, &[][..]),
                Gate::And(a, b) => (1, &[a, b][..]),
                Gate::Xor(a, b) => (2, &[a, b][..]),
                Gate::Mux(a, b, c) => (3, &[a, b, c][..]),
                Gate::Leaf(_) | Gate::Result { .. } => (4, &[][..]),
            };
            self.shape.push(kind);
            operands.iter().for_each(|&operand| self.mention(operand));
            opened += 1;
        }
        opened
    }

    fn mention(&mut self, node: Node) {
        let number = *self.numbers.entry(node.positive()).or_insert_with(|| {
            self.gates.push(node.positive());
            self.gates.len() as u32 - 1
        });
        self.shape.push(2 * number + u32::from(node.is_negated()));
    }

    /// Copies the window, and tries random values on it before it asks a solver.
    fn decide(&self, dag: &Dag, pairs: &[[Node; 2]], opened: usize, meter: &mut Meter) -> bool {
        let (mut window, mut leaves, mut copies) = (Dag::new(), Vec::new(), vec![Node::FALSE; self.gates.len()]);
        let mut in_order: Vec<usize> = (0..self.gates.len()).collect();
        in_order.sort_unstable_by_key(|&number| self.gates[number]);
        let copy =
            |copies: &[Node], node: Node| copies[self.numbers[&node.positive()] as usize].negated_if(node.is_negated());
        for number in in_order {
            let of = |node| copy(&copies, node);
            copies[number] = match Some(dag.gate(self.gates[number])).filter(|_| number < opened) {
                Some(Gate::False) => Node::FALSE,
                Some(Gate::And(a, b)) => window.and(of(a), of(b)),
                Some(Gate::Xor(a, b)) => window.xor(of(a), of(b)),
                Some(Gate::Mux(a, b, c)) => window.mux(of(a), of(b), of(c)),
                _ => {
                    leaves.push(window.leaf(0));
                    leaves[leaves.len() - 1]
                }
            };
        }
        let differences: Vec<Node> =
            pairs.iter().map(|&[a, b]| window.xor(copy(&copies, a), copy(&copies, b))).collect();
        let differ = window.any(differences);
        meter.note(4 * window.size());
        if differ == Node::FALSE || is_true_at_random(&window, &leaves, differ) {
            return differ == Node::FALSE;
        }
        matches!(meter.within(WORK_FOR_A_WINDOW, |meter| GateSolver::new().solve(&window, &[differ], meter)), Ok(false))
    }
}

fn is_true_at_random(dag: &Dag, leaves: &[Node], node: Node) -> bool {
    let (mut random, mut values) = (Rng::with_seed(0), Values::new(dag));
    (0..4).any(|_| {
        leaves.iter().for_each(|&leaf| values.set(leaf, random.u64(..)));
        values.update(dag);
        values.get(node) != 0
    })
}
