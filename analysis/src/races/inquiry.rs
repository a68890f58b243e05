//! Asks whether one target can change after one held scan: first a solver, about every state that the invariants leave, then
//! the prover, about those that the start leads to, and last the engine. A run that one of them finds goes to the search.

use aplctrans_transfer_sets::Node;

use super::anywhere::probe_anywhere;
use super::prover::{Goal, Prover, Verdict};
use super::search::Search;
use super::unrolling::Unrolling;
use crate::engine::{Limits, Meter, OutOfWork, Reachability, reach_within};

/// The work that a question may cost.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) solving: u64,
    /// The prover and the engine are not asked if theirs is 0.
    pub(super) proving: u64,
    pub(super) reaching: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Question {
    pub(super) goal: Goal,
    /// If the question is strict, what holds in each scan up to the first held one.
    pub(super) constraint: Option<Node>,
    /// Whether it can decide the order. Otherwise it can only give an upper bound, and gets less work.
    pub(super) is_due: bool,
}

pub(super) enum Answer {
    Settled,
    /// Only a strict question can tell, as when a run was found and the search could not make it happen.
    Spurious,
    Other,
}

pub(super) struct Inquiry<'i, 'm, 'p> {
    pub(super) search: &'i mut Search<'m>,
    pub(super) unrolling: &'i mut Unrolling<'m>,
    pub(super) prover: &'i mut Prover<'p>,
    pub(super) effort: Effort,
}

/// The share of the prover's work that goes into a question with hints.
const SHARES_FOR_HINTS: u64 = 8;

impl Inquiry<'_, '_, '_> {
    pub(super) fn answer(&mut self, question: Question, meter: &mut Meter) -> Answer {
        let (Question { goal, constraint, is_due }, Effort { solving, proving, .. }) = (question, self.effort);
        let is_known_possible = constraint.is_none() && self.search.bounds[goal.target].from_some_state >= goal.scan;
        if !is_known_possible && self.is_ruled_out_everywhere(goal, meter) {
            return Answer::Settled;
        } else if proving == 0 {
            return Answer::Other;
        }
        let decide = |meter: &mut Meter| self.prover.decide(&mut self.unrolling.circuit, goal, self.search, meter);
        match meter.within(if is_due { proving } else { proving.min(solving) }, decide) {
            Ok(Verdict::Unreachable) => Answer::Settled,
            Ok(Verdict::Stuck) if constraint.is_none() => Answer::Spurious,
            Ok(Verdict::Stuck) | Err(OutOfWork) if is_due && self.effort.reaching > 0 => {
                self.ask_engine(question, meter)
            }
            _ => Answer::Other,
        }
    }

    fn is_ruled_out_everywhere(&mut self, goal: Goal, meter: &mut Meter) -> bool {
        let (prover, unrolling) = (&mut self.prover, &mut self.unrolling);
        match meter.within(self.effort.solving, |meter| prover.example(&mut unrolling.circuit, goal.node, meter)) {
            Ok(None) => true,
            Ok(Some(leaves)) => {
                self.search.bounds[goal.target].changes_somewhere_after(goal.scan);
                _ = probe_anywhere(self.search, &leaves, meter);
                false
            }
            Err(OutOfWork) if self.effort.proving == 0 => false,
            Err(OutOfWork) => {
                let size = unrolling.circuit.dag().size();
                let hints = unrolling.hints(&self.search.model.targets[goal.target].bits);
                let hinted = unrolling.circuit.dag_mut().and(goal.node, hints);
                meter.note(4 * (unrolling.circuit.dag().size() - size));
                let example = |meter: &mut Meter| prover.example(&mut unrolling.circuit, hinted, meter);
                matches!(meter.within(self.effort.proving / SHARES_FOR_HINTS, example), Ok(None))
            }
        }
    }

    fn ask_engine(&mut self, Question { goal, constraint, .. }: Question, meter: &mut Meter) -> Answer {
        let (circuit, limits) = (&self.unrolling.circuit, Limits::of(&self.search.model.automaton));
        let reach =
            |meter: &mut Meter| reach_within(circuit, goal.node, constraint.unwrap_or(Node::TRUE), &limits, meter);
        match meter.within(self.effort.reaching, reach) {
            Reachability::Unreachable => Answer::Settled,
            Reachability::Reachable { witness, .. } => {
                self.search.try_out(&witness, meter);
                if self.search.bounds[goal.target].reaches(goal.scan) { Answer::Other } else { Answer::Spurious }
            }
            Reachability::Unknown { .. } => Answer::Other,
        }
    }
}
