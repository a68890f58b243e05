//! Decides which nodes of a circuit can ever be true.
//!
//! Each target gets its own cone of influence, on which two kinds of random simulation, bounded search, induction,
//! property-directed reachability and BDDs take turns. Targets that a short try leaves open are tried without the times of
//! their stopwatches, and have their equivalent latches merged, all at once, before the rest of the budget is spent. The
//! answers depend on the budget, and not on the number of threads.

mod bounded;
mod budget;
mod certificate;
mod correspondence;
mod frontier;
mod justify;
mod pdr;
mod portfolio;
mod problem;
mod random;
mod recovery;
mod sat;
mod stopwatches;
mod symbolic;
mod unrolling;

use std::sync::atomic::{AtomicUsize, Ordering};

use aplctrans_transfer_sets::{Circuit, Node, Witness};
pub use budget::{Budget, Progress};
pub(crate) use budget::{Meter, OutOfWork};
pub(crate) use certificate::Checker;
pub use correspondence::merge_equivalent;
pub(crate) use justify::Justifier;
use portfolio::Wish;
pub(crate) use problem::{Problem, Replay, Run, all_lanes, work_of_a_step};
pub(crate) use random::Episode;
use rayon::prelude::*;
pub(crate) use recovery::{Recovery, Trap, recover};
pub(crate) use sat::{GateSolver, Wishes};
pub(crate) use stopwatches::Limits;

/// Whether a node can ever be true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reachability {
    /// It cannot. A fresh solver has checked the proof.
    Unreachable,
    /// It is true in the last scan of this run.
    Reachable {
        /// The inputs of the node's cone. If no run was found in which pure functions give their real results, they give
        /// others in this one, and the machine will not follow it.
        witness: Witness,
        /// Whether it was proved that no shorter run does it.
        is_shortest: bool,
    },
    /// The budget ran out.
    Unknown {
        /// It is false throughout every run of this many scans.
        clear_scans: usize,
    },
}

/// The share of the budget for the short try, for the try without times, for merging, and for a better run.
const SHARES_FOR_A_SHORT_TRY: u64 = 32;
const SHARES_WITHOUT_TIMES: u64 = 8;
const SHARES_FOR_MERGING: u64 = 4;
const SHARES_FOR_IMPROVING: u64 = 16;

/// For each of `targets`, whether it can be true in a step of a run in which `constraint` holds up to and including that
/// step. Each target may cost the whole budget.
pub fn reach(circuit: &Circuit, targets: &[Node], constraint: Node, budget: &Budget) -> Vec<Reachability> {
    reach_timed(circuit, targets, constraint, &Limits::default(), budget)
}

/// Like [`reach`], for a circuit whose stopwatches have these limits.
pub(crate) fn reach_timed(
    circuit: &Circuit,
    targets: &[Node],
    constraint: Node,
    limits: &Limits,
    budget: &Budget,
) -> Vec<Reachability> {
    reach_as_wished(circuit, targets, constraint, limits, Wish::Shortest, budget)
}

/// Like [`reach`], and content with the first run that it finds.
pub(crate) fn reach_anyhow(
    circuit: &Circuit,
    targets: &[Node],
    constraint: Node,
    budget: &Budget,
) -> Vec<Reachability> {
    reach_as_wished(circuit, targets, constraint, &Limits::default(), Wish::Any, budget)
}

/// A way to decide a problem, with the work that it may take.
#[derive(Clone, Copy)]
enum Attempt {
    Exact(u64),
    WithoutTimes(u64),
}

impl Attempt {
    /// Improves `answer`, if it is still open.
    fn make(self, problem: &Problem, limits: &Limits, wish: Wish, budget: &Budget, answer: &mut Reachability) {
        let Reachability::Unknown { clear_scans } = *answer else { return };
        let (Attempt::Exact(work) | Attempt::WithoutTimes(work)) = self;
        *answer = Meter::new(budget).within(work, |meter| match self {
            Attempt::Exact(_) => portfolio::decide(problem, clear_scans, wish, meter),
            Attempt::WithoutTimes(_) if limits.prove(problem, meter) => Reachability::Unreachable,
            Attempt::WithoutTimes(_) => Reachability::Unknown { clear_scans },
        });
    }
}

fn reach_as_wished(
    circuit: &Circuit,
    targets: &[Node],
    constraint: Node,
    limits: &Limits,
    wish: Wish,
    budget: &Budget,
) -> Vec<Reachability> {
    let mut distinct = targets.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let mut answers = vec![Reachability::Unknown { clear_scans: 0 }; distinct.len()];
    let (done, total) = (AtomicUsize::new(0), distinct.len());
    let report = |done| budget.report(Progress { stage: "proving", done, total });
    // Makes the attempts on each open target, and says whether any stays open. The first root is the constraint.
    let round = |answers: &mut [Reachability], attempts: &[Attempt], circuit: &Circuit, roots: &[Node]| {
        let open = answers.par_iter_mut().zip(&roots[1..]).with_max_len(1).filter(|(answer, _)| answer.is_open());
        open.for_each(|(answer, &target)| {
            let problem = Problem::cut_from(circuit, target, roots[0]);
            attempts.iter().for_each(|attempt| attempt.make(&problem, limits, wish, budget, answer));
            if !answer.is_open() {
                report(done.fetch_add(1, Ordering::Relaxed) + 1);
            }
        });
        answers.iter().any(Reachability::is_open) && !budget.is_stopped()
    };

    report(0);
    let mut roots: Vec<Node> = std::iter::once(constraint).chain(distinct.iter().copied()).collect();
    let reduced = circuit.reduce(&mut roots);
    let work = budget.work().min(Budget::DEFAULT_WORK);
    let tries = [Attempt::Exact(work / SHARES_FOR_A_SHORT_TRY), Attempt::WithoutTimes(work / SHARES_WITHOUT_TIMES)];
    if round(&mut answers, &tries, &reduced, &roots) {
        let settled = roots[1..].iter_mut().zip(&answers).filter(|(_, answer)| !answer.is_open());
        settled.for_each(|(root, _)| *root = Node::FALSE);
        let merged = merge_equivalent(&reduced, &mut roots, &budget.with_work(work / SHARES_FOR_MERGING));
        // A large budget is spent in growing rounds, so that one hard target does not keep the others waiting.
        for (number, work) in budget.rounds().enumerate() {
            let attempts = [Attempt::WithoutTimes(work / SHARES_WITHOUT_TIMES), Attempt::Exact(work)];
            if !round(&mut answers, &attempts[usize::from(number == 0)..], &merged, &roots) {
                break;
            }
        }
    }
    if wish == Wish::Shortest {
        let allowance = budget.bounded().divided_by(SHARES_FOR_IMPROVING);
        answers.par_iter_mut().zip(&distinct).with_max_len(1).for_each(|(answer, &target)| {
            let Reachability::Reachable { witness, is_shortest: false } = answer else { return };
            let problem = Problem::cut_from(circuit, target, constraint);
            let run = Run::following(&problem.circuit, witness);
            *answer = portfolio::improve(&problem, run, &mut Meter::new(&allowance));
        });
    }
    targets.iter().map(|target| answers[distinct.partition_point(|other| other < target)].clone()).collect()
}

/// Like [`reach_anyhow`] for one target, on one thread, and at the cost of `meter`.
pub(crate) fn reach_within(
    circuit: &Circuit,
    target: Node,
    constraint: Node,
    limits: &Limits,
    meter: &mut Meter,
) -> Reachability {
    let problem = Problem::cut_from(circuit, target, constraint);
    meter.note(circuit.dag().size() / 8 + 4 * problem.circuit.dag().size());
    if meter.within(meter.left() / 3, |meter| limits.prove(&problem, meter)) {
        return Reachability::Unreachable;
    }
    portfolio::decide(&problem, 0, Wish::Any, meter)
}

impl Reachability {
    fn is_open(&self) -> bool {
        matches!(self, Reachability::Unknown { .. })
    }
}
