//! The nodes that cubes are made of: what each is at the start and after a step, and how a model becomes a cube.

use aplctrans_transfer_sets::{Circuit, Node};

use super::frames::Cube;
use crate::engine::justify::Justifier;
use crate::engine::{GateSolver, Problem};

pub(super) struct States {
    pub(super) circuit: Circuit,
    /// For each gate, if cubes may have it.
    facts: Vec<Option<Fact>>,
    justifier: Justifier,
}

#[derive(Clone, Copy)]
struct Fact {
    next: Node,
    initial: Option<bool>,
    /// How many lemmas it was in.
    uses: u32,
}

impl States {
    pub(super) fn new(problem: &Problem) -> States {
        let circuit = problem.circuit.clone();
        let mut facts = vec![None; circuit.dag().size()];
        for latch in circuit.latches() {
            facts[latch.node.index()] = Some(Fact { next: latch.next, initial: latch.initial, uses: 0 });
        }
        States { justifier: Justifier::default(), circuit, facts }
    }

    fn fact(&self, node: Node) -> Fact {
        self.facts[node.index()].expect("cubes are made of facts")
    }

    pub(super) fn next(&self, node: Node) -> Node {
        self.fact(node).next.negated_if(node.is_negated())
    }

    pub(super) fn after_step(&self, cube: &[Node]) -> Vec<Node> {
        cube.iter().map(|&node| self.next(node)).collect()
    }

    pub(super) fn may_start_in(&self, cube: &[Node]) -> bool {
        cube.iter().all(|&node| self.fact(node).initial != Some(node.is_negated()))
    }

    pub(super) fn activity(&self, node: Node) -> u32 {
        self.fact(node).uses
    }

    pub(super) fn note_use(&mut self, cube: &Cube) {
        cube.iter().for_each(|node| self.facts[node.index()].iter_mut().for_each(|fact| fact.uses += 1));
    }

    /// The states that make `goals` true with the inputs of the solver's model, and all the leaves that this takes.
    pub(super) fn lift(&mut self, solver: &GateSolver, goals: &[Node]) -> (Cube, Vec<Node>) {
        let leaves = self.justifier.leaves(&self.circuit, goals, |node| solver.value(node) == Some(true));
        (leaves.iter().copied().filter(|leaf| self.facts[leaf.index()].is_some()).collect(), leaves)
    }
}
