//! Finds the few leaves whose values in a model are enough to make some nodes what they are.
//!
//! It walks down from the nodes. Where one operand is enough, as for an AND that is false, it takes one that it needs
//! anyway, or else the one that rests on fewer latches.

use aplctrans_transfer_sets::{Circuit, Gate, Leaf, Node};

/// It serves one circuit, which may grow.
#[derive(Default)]
pub(crate) struct Justifier {
    /// For each gate, about how many latches it takes to fix its value.
    weights: Vec<u32>,
    is_needed: Vec<bool>,
}

impl Justifier {
    fn weigh_new_gates(&mut self, circuit: &Circuit) {
        let weights = &mut self.weights;
        for node in circuit.dag().nodes().skip(weights.len()) {
            let mut weight = u32::from(matches!(circuit.leaf(node), Some(Leaf::Latch(_))));
            circuit.dag().for_each_operand(node, |operand| weight = weight.saturating_add(weights[operand.index()]));
            weights.push(weight);
        }
        self.is_needed.resize(weights.len(), false);
    }

    /// The leaves and results of pure functions that fix `roots`, each negated if it is false, in order.
    pub(crate) fn leaves(&mut self, circuit: &Circuit, roots: &[Node], is_true: impl Fn(Node) -> bool) -> Vec<Node> {
        self.weigh_new_gates(circuit);
        let (mut waiting, mut needed, mut leaves) = (roots.to_vec(), Vec::new(), Vec::new());
        while let Some(node) = waiting.pop().map(Node::positive) {
            if std::mem::replace(&mut self.is_needed[node.index()], true) {
                continue;
            }
            needed.push(node);
            let cost = |node: Node| if self.is_needed[node.index()] { 0 } else { self.weights[node.index()] };
            match circuit.dag().gate(node) {
                Gate::False => {}
                Gate::Leaf(_) | Gate::Result { .. } => leaves.push(node.negated_if(!is_true(node))),
                Gate::And(a, b) => match (is_true(a), is_true(b)) {
                    (true, true) => waiting.extend([a, b]),
                    (false, false) => waiting.push(if cost(a) <= cost(b) { a } else { b }),
                    (is_a_true, _) => waiting.push(if is_a_true { b } else { a }),
                },
                Gate::Xor(a, b) => waiting.extend([a, b]),
                Gate::Mux(condition, then, otherwise) => {
                    let (chosen, other) = if is_true(condition) { (then, otherwise) } else { (otherwise, then) };
                    let is_either_way = is_true(chosen) == is_true(other) && cost(other) < cost(condition);
                    waiting.extend([chosen, if is_either_way { other } else { condition }]);
                }
            }
        }
        needed.into_iter().for_each(|node| self.is_needed[node.index()] = false);
        leaves.sort_unstable();
        leaves
    }
}
