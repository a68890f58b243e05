//! Finds, from the last step of a run back to the first, the values that are enough to make it arrive.

use aplc::Role;
use aplctrans_transfer_sets::{Automaton, Gate, Leaf, Node, Origin, Values, Witness};
use rustc_hash::FxHashSet;

use crate::engine::{Justifier, Problem, Replay, Run, all_lanes};

/// The part of a run that matters.
pub(crate) struct Needs {
    /// The time before each scan, and each variable of which any bit is needed.
    pub(crate) witness: Witness,
    /// The names of the pure functions whose results are needed.
    pub(crate) functions: FxHashSet<&'static str>,
}

impl Needs {
    /// Unless it `explains_running`, it leaves out what only keeps the processor from faulting.
    pub(super) fn of(automaton: &Automaton, problem: &Problem, run: &Run, explains_running: bool) -> Needs {
        let (circuit, mut replay) = (&problem.circuit, Replay::new(&problem.circuit, &run.start));
        let mut states = Vec::new();
        for inputs in &run.steps {
            states.push(replay.state());
            replay.step(inputs);
        }
        let is_granted = |leaf: Node| match circuit.origin(leaf) {
            Some(Origin::Cell(cell)) if leaf.is_negated() && !explains_running => {
                automaton.program().cell_roles(cell).has(Role::Fault)
            }
            _ => false,
        };

        let mut needs = Needs { witness: run.to_witness(circuit), functions: FxHashSet::default() };
        let (mut justifier, mut values) = (Justifier::default(), Values::new(circuit.dag()));
        let mut roots = vec![problem.target];
        for (step, (state, inputs)) in states.iter().zip(&run.steps).enumerate().rev() {
            circuit.latches().iter().zip(state).for_each(|(latch, &bit)| values.set(latch.node, all_lanes(bit)));
            circuit.inputs().iter().zip(inputs).for_each(|(input, &bit)| values.set(input.node, all_lanes(bit)));
            values.update(circuit.dag());
            roots.push(problem.constraint);
            let mut leaves = needs.leaves(problem, &mut justifier, roots, &values);
            leaves.retain(|&leaf| !is_granted(leaf));

            let origins = || leaves.iter().filter_map(|&leaf| circuit.origin(leaf));
            let variables: FxHashSet<_> = origins().filter_map(|origin| automaton.variable_of(origin)).collect();
            let matters = |&(origin, _): &(Origin, bool)| {
                automaton.variable_of(origin).is_none_or(|variable| variables.contains(&variable))
            };
            needs.witness.scans[step].retain(matters);
            if step == 0 {
                needs.witness.initial.retain(matters);
            }
            let next = |&leaf: &Node| match circuit.leaf(leaf)? {
                Leaf::Latch(index) => Some(circuit.latches()[index].next),
                Leaf::Input(_) => None,
            };
            roots = leaves.iter().filter_map(next).collect();
        }
        needs
    }

    /// The leaves that fix `roots`, through the arguments of pure functions too.
    fn leaves(&mut self, problem: &Problem, justifier: &mut Justifier, roots: Vec<Node>, values: &Values) -> Vec<Node> {
        let (dag, mut roots) = (problem.circuit.dag(), roots);
        let (mut all, mut followed) = (Vec::new(), FxHashSet::default());
        while !roots.is_empty() {
            for leaf in justifier.leaves(&problem.circuit, &std::mem::take(&mut roots), |node| values.bit(node, 0)) {
                match dag.gate(leaf) {
                    Gate::Result { application, .. } if followed.insert(application) => {
                        let application = &dag.applications()[application as usize];
                        self.functions.insert(application.function().name());
                        roots.extend(application.arguments());
                    }
                    _ => all.push(leaf),
                }
            }
        }
        all
    }
}
