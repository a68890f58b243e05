//! Decides whether the start can lead to a goal, by guessing invariants from the states that the search has seen.
//!
//! A solver gives a cube of states from which a scan makes the goal true. If the search has seen one of them, there is a
//! run. If not, a few latches of the cube that were never seen together become a *conjecture*, and the solver is asked in
//! the same way for a scan that breaks it. So each conjecture either ends up in a proof, or leads the search to a new
//! state that is nearer to the goal. Both serve all later goals.

use aplctrans_transfer_sets::{Circuit, Leaf, Node};

use super::conjectures::{Claim, ClaimId, Conjectures, GOAL};
use super::guide::{Guide, Sort};
use super::model::Model;
use super::runs::Runs;
use super::search::{Inputs, Search};
use super::seen::Cube;
use crate::engine::{Checker, GateSolver, Justifier, Meter, OutOfWork, Wishes};

/// A prover for the goals in one circuit, which has the gates of the model and may grow.
pub(super) struct Prover<'p> {
    model: &'p Model,
    solver: GateSolver,
    justifier: Justifier,
    checker: Checker<'p>,
    /// Cubes that no run comes into before it faults. The solver and the checker know them.
    invariants: &'p mut Vec<Cube>,
}

/// A target changes after a held scan.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) target: usize,
    pub(super) scan: u32,
    /// Whether it does, as a function of the state before the held scans and of their inputs.
    pub(super) node: Node,
}

/// What came of a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Unreachable,
    /// The search has seen it happen.
    Reached,
    /// The solver's runs come to nothing: they fault the processor, need time to stand still, or take other results from
    /// pure functions than those give.
    Stuck,
}

/// A scan that breaks a claim.
struct Break {
    from: Cube,
    inputs: Inputs,
}

/// An attempt ends when a claim has outlived so many scans that were to break it.
const MOST_FAILURES: u8 = 6;

impl<'p> Prover<'p> {
    pub(super) fn new(model: &'p Model, invariants: &'p mut Vec<Cube>, checker: Checker<'p>) -> Prover<'p> {
        let (known, solver, justifier) = (std::mem::take(invariants), GateSolver::new(), Justifier::default());
        let mut prover = Prover { model, solver, justifier, checker, invariants };
        known.into_iter().for_each(|cube| prover.rule_out(cube));
        prover
    }

    /// The latches and inputs that make `node` true in some state of which the invariants hold, if any do.
    pub(super) fn example(
        &mut self,
        circuit: &mut Circuit,
        node: Node,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Node>>, OutOfWork> {
        self.solve(circuit, &[node], &[], Wishes::default(), meter)
    }

    /// Whether the start can lead to a goal.
    pub(super) fn decide(
        &mut self,
        circuit: &mut Circuit,
        goal: Goal,
        search: &mut Search<'_>,
        meter: &mut Meter,
    ) -> Result<Verdict, OutOfWork> {
        let mut conjectures = Conjectures::new(goal.node);
        while let Some(id) = conjectures.next_open() {
            let guide = Guide::to(&conjectures[id], search, meter);
            let Some(found) = self.find_break(circuit, &conjectures, id, &guide, meter)? else {
                if self.back(circuit, &mut conjectures, id) {
                    continue;
                }
                return Ok(Verdict::Stuck);
            };
            // The goal is first tried from the earliest state that will do, which makes for a short witness.
            let is_guided = (id != GOAL || conjectures[id].failures > 0) && guide.is_within(self.model, &found.from);
            let Some(runs) = is_guided.then_some(guide.runs).or_else(|| search.runs_within(&found.from, meter)) else {
                conjecture(circuit, &mut conjectures, id, found.from, search, meter);
                continue;
            };
            let wrong = take_break(&conjectures, id, runs, found.inputs, search, meter);
            if search.bounds[goal.target].reaches(goal.scan) {
                return Ok(Verdict::Reached);
            } else if !wrong.contains(&id) {
                let claim = &mut conjectures[id];
                (claim.failures, claim.near) = (claim.failures + 1, found.from);
                if claim.failures == MOST_FAILURES {
                    return Ok(Verdict::Stuck);
                }
            }
            conjectures.refute(&wrong);
        }
        // The verdict rests on the invariants alone, and not on the account that was kept of the claims.
        Ok(if self.example(circuit, goal.node, meter)?.is_some() { Verdict::Stuck } else { Verdict::Unreachable })
    }

    /// A scan that breaks a claim while all conjectures hold, with no more of its state and its inputs than that takes.
    fn find_break(
        &mut self,
        circuit: &mut Circuit,
        conjectures: &Conjectures,
        id: ClaimId,
        guide: &Guide,
        meter: &mut Meter,
    ) -> Result<Option<Break>, OutOfWork> {
        let mut breaks = conjectures[id].breaks.clone();
        if conjectures.is_strict(id) {
            breaks.extend([!self.model.halted, self.model.moving()]);
        }
        let assumed: Vec<Node> = conjectures.iter().map(|(_, claim)| claim.holds).collect();
        let wishes = Wishes { nodes: &guide.wishes, in_focus: &guide.hopes };
        let Some(leaves) = self.solve(circuit, &breaks, &assumed, wishes, meter)? else { return Ok(None) };
        let met: Vec<Node> = guide.hopes.iter().copied().filter(|&it| self.solver.value(it) == Some(true)).collect();
        let input = |&leaf: &Node| match circuit.leaf(leaf)? {
            Leaf::Input(index) => Some((circuit.inputs()[index].origin, !leaf.is_negated())),
            Leaf::Latch(_) => None,
        };
        let inputs = leaves.iter().chain(&self.leaves(circuit, &met, meter)).filter_map(input).collect();
        let from = leaves.into_iter().filter(|&leaf| matches!(circuit.leaf(leaf), Some(Leaf::Latch(_)))).collect();
        Ok(Some(Break { from, inputs }))
    }

    /// If all of `wanted` and of `assumed` can be true, the latches and inputs that make the former so.
    fn solve(
        &mut self,
        circuit: &mut Circuit,
        wanted: &[Node],
        assumed: &[Node],
        wishes: Wishes<'_>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Node>>, OutOfWork> {
        let nodes = [wanted, assumed].concat();
        if !self.solver.solve_wishing(circuit.dag(), &nodes, wishes, meter)? {
            return Ok(None);
        }
        let leaves = self.leaves(circuit, wanted, meter);
        if leaves.iter().all(|&leaf| circuit.leaf(leaf).is_some()) {
            return Ok(Some(leaves));
        }
        // It hangs on the result of a pure function.
        let is_possible = self.solver.solve_purely(circuit.dag_mut(), &nodes, meter)?;
        let leaves = is_possible.then(|| self.leaves(circuit, wanted, meter));
        Ok(leaves.map(|leaves| leaves.into_iter().filter(|&leaf| circuit.leaf(leaf).is_some()).collect()))
    }

    fn leaves(&mut self, circuit: &Circuit, roots: &[Node], meter: &mut Meter) -> Vec<Node> {
        let leaves = self.justifier.leaves(circuit, roots, |node| self.solver.value(node) == Some(true));
        meter.note(32 + 8 * leaves.len());
        leaves
    }

    /// Notes that the solver has found no scan that breaks a claim, and keeps the invariants that this completes. False if
    /// that cannot be relied on.
    fn back(&mut self, circuit: &Circuit, conjectures: &mut Conjectures, id: ClaimId) -> bool {
        // The sweep takes invariants to hold in the held scans too, where time stands still.
        if conjectures.is_strict(id)
            && !self.model.time_can_stand_still()
            && self.solver.was_needed(self.model.moving())
        {
            return false;
        }
        let needed = conjectures.iter().filter(|(_, claim)| self.solver.was_needed(claim.holds));
        conjectures.back(id, needed.map(|(id, _)| id).collect());
        let proved = conjectures.take_proved();
        let is_sound = self.passes_check(circuit, &proved);
        proved.into_iter().filter(|_| is_sound).for_each(|claim| self.rule_out(claim.cube));
        is_sound
    }

    /// Whether the claims hold at the start, and another solver agrees that no scan is the first to break one.
    fn passes_check(&mut self, circuit: &Circuit, claims: &[Claim]) -> bool {
        claims.iter().all(|claim| {
            let running = (claim.failures > 0).then_some(!self.model.halted);
            let entered = claim.cube.iter().map(|&node| self.model.next(node));
            let nodes: Vec<Node> = entered.chain(running).chain(claims.iter().map(|claim| claim.holds)).collect();
            !self.model.may_start_in(&claim.cube) && self.checker.refutes(circuit.dag(), &nodes)
        })
    }

    fn rule_out(&mut self, cube: Cube) {
        let (dag, clause) = (self.model.circuit.dag(), Vec::from_iter(cube.iter().map(|&node| !node)));
        self.solver.require_any(dag, clause.iter().copied());
        self.checker.require_any(dag, &clause);
        self.invariants.push(cube);
    }
}

/// Has the search take a scan that was to break a claim, and gives the conjectures that it has shown to be wrong.
fn take_break(
    conjectures: &Conjectures,
    id: ClaimId,
    runs: Runs,
    inputs: Inputs,
    search: &mut Search<'_>,
    meter: &mut Meter,
) -> Vec<ClaimId> {
    // The goal's scan is the first held one. After any other, it is the new state that is to be probed.
    let (known, scans) = (search.seen.added(), if id == GOAL { vec![inputs] } else { vec![inputs, Inputs::new()] });
    search.try_from(runs, &scans, meter);
    let is_wrong = |(_, claim): &(ClaimId, &Claim)| !search.seen.within(&claim.cube, known, meter).is_empty();
    conjectures.iter().filter(is_wrong).map(|(id, _)| id).collect()
}

/// Guesses why no run starts in a cube from which claim `served` can be broken, and why none was seen there.
fn conjecture(
    circuit: &mut Circuit,
    conjectures: &mut Conjectures,
    served: ClaimId,
    mut whole: Cube,
    search: &Search<'_>,
    meter: &mut Meter,
) {
    let model = search.model;
    whole.sort_by_key(|&node| Sort::of(model, node));
    let mut cube = search.seen.unseen_part(Cube::new(), &whole, meter);
    if model.may_start_in(&cube) {
        let not_at_start = whole.iter().copied().rfind(|&node| !model.may_start_in(&[node]));
        cube = search.seen.unseen_part(not_at_start.into_iter().collect(), &whole, meter);
    }
    if served == GOAL {
        conjectures[GOAL].near = whole.iter().copied().filter(|&node| Sort::of(model, node) == Sort::Flag).collect();
    }
    let holds = !circuit.dag_mut().all(cube.iter().copied());
    let breaks = cube.iter().map(|&node| model.next(node)).collect();
    conjectures.add(served, Claim::new(cube, whole, holds, breaks));
}
