//! A cheap sign that a value is as it was some scans before: nothing that it is made of has changed.
//!
//! A solver is slow to see that two copies of a multiplier agree when their operands do. So each gate gets a *taint*, which
//! is true wherever its two images may differ, and which is little more than the OR of its operands' taints.

use aplctrans_transfer_sets::{Dag, Gate, Node, NodeMap};

use super::model::Model;

/// What holds in every run: each of `bits` has the same value in two scans, or is tainted. `images` gives those of a gate of
/// the model in the two scans, as nodes of `dag`.
pub(super) fn same_or_tainted(model: &Model, dag: &mut Dag, bits: &[Node], images: impl Fn(Node) -> [Node; 2]) -> Node {
    let (gates, mut taints) = (model.circuit.dag(), NodeMap::new());
    let is_same = |node: Node| images(node)[0] == images(node)[1];
    for node in gates.cone_above(bits.iter().copied(), is_same) {
        let of = |operand: Node| taints.get(operand).unwrap_or(Node::FALSE);
        let taint = match gates.gate(node) {
            Gate::Leaf(_) => Node::TRUE,
            Gate::Result { application, bit: 1.. } => {
                gates.applications()[application as usize].results().next().map_or(Node::TRUE, of)
            }
            Gate::Mux(a, b, c) => {
                let chosen = dag.mux(images(a)[0], of(b), of(c));
                dag.or(of(a), chosen)
            }
            Gate::And(a, b) if is_same(a) => dag.and(images(a)[0], of(b)),
            Gate::And(a, b) if is_same(b) => dag.and(images(b)[0], of(a)),
            _ => {
                let mut operands = Vec::new();
                gates.for_each_operand(node, |operand| operands.push(of(operand)));
                dag.any(operands)
            }
        };
        taints.insert(node, taint);
    }
    let holds = |&bit: &Node| {
        let differs = dag.xor(images(bit)[0], images(bit)[1]);
        dag.or(!differs, taints.get(bit).unwrap_or(Node::FALSE))
    };
    let all: Vec<Node> = bits.iter().map(holds).collect();
    dag.all(all)
}

#[cfg(test)]
mod tests {
    use aplctrans_testing::Features;
    use aplctrans_transfer_sets::{Options, StartStates, Values};
    use fastrand::Rng;

    use super::*;
    use crate::races::unrolling::Unrolling;

    /// The solver only gets hints in questions that are too hard for exhaustive search to check.
    #[test]
    fn hints_hold_in_every_run() {
        let (mut options, mut random, mut telling) = (Options::default(), Rng::with_seed(0), 0);
        options.start = StartStates::Any;
        for seed in 0..60 {
            let model = Model::new(Features::all().program(seed).into(), &options).unwrap();
            let (mut unrolling, mut hints) = (Unrolling::new(&model), Vec::new());
            for _ in 0..4 {
                let gates = unrolling.begin_scan(model.targets.iter().flat_map(|target| &target.bits).copied());
                gates.into_iter().for_each(|gate| unrolling.build(gate));
                hints.extend(model.targets.iter().map(|target| unrolling.hints(&target.bits)));
            }
            let dag = unrolling.circuit.dag();
            for _ in 0..8 {
                let mut values = Values::new(dag);
                dag.leaves(hints.iter().copied()).into_iter().for_each(|leaf| values.set(leaf, random.u64(..)));
                values.update(dag);
                assert!(hints.iter().all(|&hint| values.get(hint) == u64::MAX), "seed {seed}");
            }
            telling += hints.iter().filter(|&&hint| hint != Node::TRUE).count();
        }
        assert!(telling > 200, "only {telling} hints say anything");
    }
}
