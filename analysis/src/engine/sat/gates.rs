//! The solver as it is used: on the nodes of a DAG. A gate becomes clauses when a question first touches it, and the
//! focus is the cone of what is asked and of what is required.

use aplctrans_transfer_sets::{Application, Dag, Gate, Node, NodeMap, Values};
use rustc_hash::FxHashMap;

use super::{Literal, Meter, OutOfWork, Sat, Value};
use crate::engine::all_lanes;

/// An incremental solver over the nodes of one DAG, which may grow between questions.
pub(crate) struct GateSolver {
    sat: Sat,
    literals: NodeMap<Literal>,
    /// For each variable, those that its gate reads. A leaf has only the constant.
    operands: Vec<[u32; 3]>,
    is_in_focus: Vec<bool>,
    /// The variables that are in the focus only for now.
    visitors: Vec<u32>,
    /// How many of the solver's leaves are in the focus for good.
    required_leaves: usize,
    /// Work that no meter has counted yet.
    unpaid: usize,
    clause: Vec<Literal>,
}

/// What a model should rather have.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wishes<'w> {
    /// The nodes to make true, the dearest first. Those outside the focus are passed over.
    pub(crate) nodes: &'w [Node],
    /// Nodes to bring into the focus for their sake.
    pub(crate) in_focus: &'w [Node],
}

const CONSTANT: u32 = 1;
const WORK_TO_ENCODE_A_GATE: usize = 12;

impl GateSolver {
    pub(crate) fn new() -> GateSolver {
        let mut sat = Sat::new();
        let falsity = sat.add_variable();
        sat.add_clause(&mut vec![!falsity]);
        let mut literals = NodeMap::new();
        literals.insert(Node::FALSE, falsity);
        let (operands, is_in_focus) = (vec![[CONSTANT; 3]; 2], vec![true; 2]);
        let (visitors, clause) = (Vec::new(), Vec::new());
        GateSolver { sat, literals, operands, is_in_focus, visitors, required_leaves: 0, unpaid: 0, clause }
    }

    /// Requires from now on that at least one of `nodes` is true.
    pub(crate) fn require_any(&mut self, dag: &Dag, nodes: impl IntoIterator<Item = Node> + Clone) {
        self.keep_in_focus(dag, nodes.clone());
        self.sat.add_clause(&mut nodes.into_iter().map(|node| self.known(node)).collect());
    }

    /// Makes the cones of `roots` the focus of the questions that follow, until something more is required.
    pub(crate) fn focus(&mut self, dag: &Dag, roots: impl IntoIterator<Item = Node>) {
        self.sat.close_question();
        self.sat.leaves.truncate(self.required_leaves);
        for variable in self.visitors.drain(..) {
            self.is_in_focus[variable as usize] = false;
            self.sat.set_focus(Literal::of(variable as usize), Value::Outside);
        }
        for root in roots {
            let variable = self.encode(dag, root).variable();
            self.visit(variable as u32);
        }
        let mut expanded = 0;
        while let Some(&variable) = self.visitors.get(expanded) {
            expanded += 1;
            match self.operands[variable as usize] {
                [CONSTANT, ..] => self.sat.leaves.push(Literal::of(variable as usize)),
                operands => operands.into_iter().for_each(|operand| self.visit(operand)),
            }
        }
        self.unpaid += expanded / 2;
    }

    /// Whether all of `nodes` can be true, and at least one of `any_of` if that is given. All must be in the focus.
    pub(crate) fn solve_in_focus(
        &mut self,
        nodes: &[Node],
        any_of: Option<&[Node]>,
        meter: &mut Meter,
    ) -> Result<bool, OutOfWork> {
        self.sat.close_question();
        meter.note(self.take_unpaid_work());
        let literals = |nodes: &[Node]| nodes.iter().map(|&node| self.known(node)).collect::<Vec<_>>();
        let (assumptions, passing) = (literals(nodes), any_of.map(literals));
        self.sat.solve(&assumptions, passing, meter)
    }

    /// Whether all of `nodes` can be true, if the results of pure functions are free.
    pub(crate) fn solve(&mut self, dag: &Dag, nodes: &[Node], meter: &mut Meter) -> Result<bool, OutOfWork> {
        self.focus(dag, nodes.iter().copied());
        self.solve_in_focus(nodes, None, meter)
    }

    /// Like [`solve`](GateSolver::solve). If the question is easy, the model has as many of the first `wishes` true as it can.
    pub(crate) fn solve_wishing(
        &mut self,
        dag: &Dag,
        nodes: &[Node],
        wishes: Wishes<'_>,
        meter: &mut Meter,
    ) -> Result<bool, OutOfWork> {
        self.focus(dag, nodes.iter().chain(wishes.in_focus).copied());
        meter.note(self.take_unpaid_work() + wishes.nodes.len() / 4);
        self.sat.wishes = wishes.nodes.iter().filter_map(|&wish| self.literal(wish)).collect();
        let assumptions: Vec<Literal> = nodes.iter().map(|&node| self.known(node)).collect();
        self.sat.solve(&assumptions, None, meter)
    }

    /// Whether all of `nodes` can be true, if pure functions give equal results for equal arguments.
    pub(crate) fn solve_purely(&mut self, dag: &mut Dag, nodes: &[Node], meter: &mut Meter) -> Result<bool, OutOfWork> {
        let (mut roots, mut has_tied) = (nodes.to_vec(), false);
        if !dag.applications().is_empty() {
            // A cone goes on behind a result, where the focus does not.
            roots = dag.cone(roots);
            meter.note(4 * roots.len());
        }
        loop {
            self.focus(dag, roots.iter().copied());
            if !self.solve_in_focus(nodes, None, meter)? {
                return Ok(false);
            }
            meter.note(32 * dag.applications().len());
            let differ = |(a, b)| self.value(a).zip(self.value(b)).is_some_and(|(a, b)| a != b);
            let mut impure = with_equal_arguments(dag, |node| self.value(node));
            impure.retain(|(one, other)| one.results().zip(other.results()).any(differ));
            if impure.is_empty() {
                return Ok(true);
            } else if std::mem::replace(&mut has_tied, true) {
                // In a long calculation each tie leads to one more, and real results show them all at once.
                let values = self.with_real_results(dag, &roots);
                impure.extend(with_equal_arguments(dag, |node| self.value(node).map(|_| values.bit(node, 0))));
                meter.note(roots.len() / 4);
            }
            for (one, other) in impure {
                let arguments = agree(dag, one.arguments().iter().copied().zip(other.arguments().iter().copied()));
                let results = agree(dag, one.results().zip(other.results()));
                self.require_any(dag, [!arguments, results]);
            }
        }
    }

    /// The value of a node in the model just found, if it is in the focus.
    pub(crate) fn value(&self, node: Node) -> Option<bool> {
        match self.sat.value(self.literal(node)?) {
            Value::True => Some(true),
            Value::False => Some(false),
            Value::Open | Value::Outside => None,
        }
    }

    /// Whether the refutation just found needed this one of the nodes that were asked for.
    pub(crate) fn was_needed(&self, node: Node) -> bool {
        self.sat.core.binary_search(&self.known(node)).is_ok()
    }

    /// The work since the last question, which the next one would otherwise count.
    pub(crate) fn take_unpaid_work(&mut self) -> usize {
        std::mem::take(&mut self.unpaid)
    }

    /// Puts the cones of `roots` in the focus for good.
    fn keep_in_focus(&mut self, dag: &Dag, roots: impl IntoIterator<Item = Node>) {
        self.focus(dag, roots);
        self.visitors.clear();
        self.required_leaves = self.sat.leaves.len();
    }

    fn visit(&mut self, variable: u32) {
        if !std::mem::replace(&mut self.is_in_focus[variable as usize], true) {
            self.sat.set_focus(Literal::of(variable as usize), Value::Open);
            self.visitors.push(variable);
        }
    }

    fn literal(&self, node: Node) -> Option<Literal> {
        Some(self.literals.get(node)?.negated_if(node.is_negated()))
    }

    fn known(&self, node: Node) -> Literal {
        self.literal(node).expect("a node is encoded when it comes into the focus")
    }

    fn encode(&mut self, dag: &Dag, root: Node) -> Literal {
        if let Some(literal) = self.literal(root) {
            return literal;
        }
        let mut waiting = vec![root.positive()];
        while let Some(&node) = waiting.last() {
            let operands = match dag.gate(node) {
                Gate::And(a, b) | Gate::Xor(a, b) => [a, b, Node::FALSE],
                Gate::Mux(a, b, c) => [a, b, c],
                Gate::False | Gate::Leaf(_) | Gate::Result { .. } => [Node::FALSE; 3],
            };
            match operands.into_iter().find(|&operand| self.literals.get(operand).is_none()) {
                Some(operand) => waiting.push(operand.positive()),
                None => {
                    self.encode_gate(node, dag.gate(node), operands.map(|operand| self.known(operand)));
                    waiting.pop();
                }
            }
        }
        self.known(root)
    }

    fn encode_gate(&mut self, node: Node, gate: Gate, [a, b, c]: [Literal; 3]) {
        let out = self.sat.add_variable();
        self.literals.insert(node, out);
        self.operands.push([a, b, c].map(|operand| operand.variable() as u32));
        self.is_in_focus.push(false);
        self.unpaid += WORK_TO_ENCODE_A_GATE;
        let clauses: &[&[Literal]] = match gate {
            Gate::And(..) => &[&[!out, a], &[!out, b], &[out, !a, !b]],
            Gate::Xor(..) => &[&[!a, b, out], &[!a, !b, !out], &[a, !b, out], &[a, b, !out]],
            Gate::Mux(..) => &[&[!a, !b, out], &[!a, b, !out], &[a, !c, out], &[a, c, !out]],
            Gate::False | Gate::Leaf(_) | Gate::Result { .. } => &[],
        };
        for clause in clauses {
            self.clause.clear();
            self.clause.extend_from_slice(clause);
            self.sat.add_clause(&mut self.clause);
        }
    }

    /// The values of a cone if its leaves are as in the model.
    fn with_real_results(&self, dag: &Dag, cone: &[Node]) -> Values {
        let mut values = Values::new(dag);
        cone.iter().for_each(|&node| values.set(node, all_lanes(self.value(node) == Some(true))));
        values.update_only(dag, cone.iter().copied());
        values
    }
}

/// Each application whose arguments have values, with the first of the same function on the same values.
fn with_equal_arguments(dag: &Dag, value: impl Fn(Node) -> Option<bool>) -> Vec<(Application, Application)> {
    let (mut first_with, mut pairs) = (FxHashMap::default(), Vec::new());
    for application in dag.applications() {
        let arguments: Option<Vec<bool>> = application.arguments().iter().map(|&node| value(node)).collect();
        let Some(arguments) = arguments else { continue };
        let first: &Application = first_with.entry((application.function(), arguments)).or_insert(application);
        pairs.extend((!std::ptr::eq(first, application)).then(|| (first.clone(), application.clone())));
    }
    pairs
}

fn agree(dag: &mut Dag, pairs: impl Iterator<Item = (Node, Node)>) -> Node {
    let differences: Vec<Node> = pairs.map(|(a, b)| dag.xor(a, b)).collect();
    !dag.any(differences)
}
