//! Checks proofs again. The solver here is batsat, which shares no code with the solver or the BDDs that found them.

use aplctrans_transfer_sets::{Answer, Circuit, Dag, Leaf, Node, NodeMap, Solver};

use super::unrolling::Unrolling;
use super::{Budget, Problem, Run};

/// How a search ended, which is still to be checked.
pub(super) enum Conclusion {
    Proof(Proof),
    Run(Run),
}

/// Why a problem's target is never true.
pub(super) enum Proof {
    /// These clauses hold at the start, every step keeps them, and they rule out the target. Their nodes are functions
    /// of the latches, in a copy of the problem's circuit that may have more gates.
    Invariant(Circuit, Vec<Vec<Node>>),
    /// The target is false in this many first steps, and in any step that follows as many in which it was false.
    Induction(usize),
}

impl Proof {
    /// Whether a fresh solver agrees.
    pub(super) fn passes_check(self, problem: &Problem, budget: &Budget) -> bool {
        match self {
            Proof::Invariant(circuit, clauses) => is_safe_invariant(problem, circuit, &clauses, budget),
            Proof::Induction(depth) => {
                is_never_first(problem, Unrolling::from_start(&problem.circuit), 0..depth, budget)
                    && is_never_first(problem, Unrolling::from_anywhere(&problem.circuit), depth..depth + 1, budget)
            }
        }
    }
}

/// A fresh solver that confirms that things cannot be.
pub(crate) struct Checker<'b> {
    solver: Solver,
    budget: &'b Budget,
}

/// The conflicts between two looks at the stop flag.
const CONFLICTS_AT_A_TIME: u64 = 5_000;
const WORK_OF_A_CONFLICT: u64 = 300;

impl<'b> Checker<'b> {
    pub(crate) fn new(budget: &'b Budget) -> Checker<'b> {
        Checker { solver: Solver::new(), budget }
    }

    /// Takes for granted from now on that at least one of `nodes` is true.
    pub(crate) fn require_any(&mut self, dag: &Dag, nodes: &[Node]) {
        self.solver.require_any(dag, nodes);
    }

    /// Whether it shows, within its budget, that not all of `nodes` can be true.
    pub(crate) fn refutes(&mut self, dag: &Dag, nodes: &[Node]) -> bool {
        loop {
            let answer = self.solver.solve(dag, nodes, CONFLICTS_AT_A_TIME);
            debug_assert_ne!(answer, Answer::Satisfiable, "a proof was wrong");
            let is_spent = self.solver.conflicts() > self.budget.work() / WORK_OF_A_CONFLICT;
            if answer != Answer::Unknown || is_spent || self.budget.is_stopped() {
                return answer == Answer::Unsatisfiable;
            }
        }
    }
}

fn is_safe_invariant(problem: &Problem, mut circuit: Circuit, clauses: &[Vec<Node>], budget: &Budget) -> bool {
    let leaves = circuit.dag().leaves(clauses.iter().flatten().copied());
    let speaks_of_state = leaves.into_iter().all(|leaf| matches!(circuit.leaf(leaf), Some(Leaf::Latch(_))));
    let (mut at_start, mut after_step) = (NodeMap::new(), NodeMap::new());
    for latch in circuit.latches() {
        at_start.insert(latch.node, latch.initial.map_or(latch.node, Node::from));
        after_step.insert(latch.node, latch.next);
    }
    let dag = circuit.dag_mut();
    let all_hold = |checker: &mut Checker, dag: &mut Dag, when: &mut NodeMap<Node>| {
        clauses.iter().all(|clause| {
            let broken: Vec<Node> = dag.substitute(clause, when).into_iter().map(|node| !node).collect();
            broken.contains(&Node::FALSE) || checker.refutes(dag, &broken)
        })
    };
    let mut checker = Checker::new(budget);
    if !speaks_of_state || !all_hold(&mut checker, dag, &mut at_start) {
        return false;
    }
    checker.require_any(dag, &[problem.constraint]);
    clauses.iter().for_each(|clause| checker.require_any(dag, clause));
    checker.refutes(dag, &[problem.target]) && all_hold(&mut checker, dag, &mut after_step)
}

/// Whether none of these `steps` can be the first in which the target is true.
fn is_never_first(problem: &Problem, mut unrolling: Unrolling, steps: std::ops::Range<usize>, budget: &Budget) -> bool {
    let mut checker = Checker::new(budget);
    (0..steps.end).all(|step| {
        unrolling.extend();
        let target = unrolling.at(step, problem.target);
        checker.require_any(&unrolling.dag, &[unrolling.at(step, problem.constraint)]);
        let is_clear = step < steps.start || checker.refutes(&unrolling.dag, &[target]);
        checker.require_any(&unrolling.dag, &[!target]);
        is_clear
    })
}
