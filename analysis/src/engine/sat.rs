//! A SAT solver for very many small questions about one large circuit.
//!
//! It is conflict-driven clause learning with three changes, which follow GipSAT. Variables outside the question's
//! *focus* are never assigned, and a clause that has one counts as satisfied. A question may carry one passing clause,
//! which goes away with all that was learnt from it. And only variables that met a conflict in this question are ranked;
//! when none is left, the leaves are decided in turn, and propagation gives every gate its value.

mod clauses;
mod gates;
mod learn;
mod propagate;
mod ranking;

use std::ops::Not;

use clauses::{ClauseId, Clauses, Watch};
pub(crate) use gates::{GateSolver, Wishes};
use ranking::Ranking;

use super::{Meter, OutOfWork};

#[derive(Default)]
struct Sat {
    clauses: Clauses,
    /// For each literal, the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    /// For each literal.
    values: Vec<Value>,
    variables: Vec<Variable>,
    ranking: Ranking,
    trail: Vec<Literal>,
    /// Where on the trail each decision is.
    decisions: Vec<usize>,
    propagated: usize,
    /// The leaves in the focus, and how many of the first are known to be assigned.
    leaves: Vec<Literal>,
    assigned_leaves: usize,
    /// What this question would rather have true, the dearest first, and how many of the first are known to be assigned.
    wishes: Vec<Literal>,
    assigned_wishes: usize,
    learnt: Vec<ClauseId>,
    passing: Vec<ClauseId>,
    thinnings: usize,
    /// The assumptions that the last refutation needed.
    core: Vec<Literal>,
    is_contradictory: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Literal(u32);

/// The order matters: from `Outside` on, a literal satisfies its clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    False,
    Open,
    Outside,
    True,
}

#[derive(Clone, Copy)]
struct Variable {
    level: u32,
    reason: ClauseId,
    was_true: bool,
    is_marked: bool,
}

impl Literal {
    /// Assumed first in every question. Passing clauses hold only if it does.
    const PASSING: Literal = Literal(0);

    fn of(variable: usize) -> Literal {
        Literal((variable as u32) << 1)
    }

    fn index(self) -> usize {
        self.0 as usize
    }

    fn variable(self) -> usize {
        self.index() >> 1
    }

    fn negated_if(self, negate: bool) -> Literal {
        Literal(self.0 ^ u32::from(negate))
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.negated_if(true)
    }
}

const CONFLICTS_IN_SHORTEST_RUN: u64 = 64;
/// A fixed order of decisions is bad at hard questions, so after these the wishes only live on as the last signs.
const CONFLICTS_WITH_WISHES: u64 = 8;

impl Sat {
    fn new() -> Sat {
        let mut sat = Sat::default();
        let passing = sat.add_variable();
        sat.set_focus(passing, Value::Open);
        sat
    }

    /// A new variable, outside the focus.
    fn add_variable(&mut self) -> Literal {
        self.variables.push(Variable { level: 0, reason: ClauseId::NONE, was_true: false, is_marked: false });
        self.values.extend([Value::Outside; 2]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.ranking.add_variable();
        Literal::of(self.variables.len() - 1)
    }

    /// Moves a variable into the focus or out of it, unless its value is fixed.
    fn set_focus(&mut self, literal: Literal, value: Value) {
        if matches!(self.value(literal), Value::Open | Value::Outside) {
            self.values[literal.index()] = value;
            self.values[(!literal).index()] = value;
        }
    }

    fn value(&self, literal: Literal) -> Value {
        self.values[literal.index()]
    }

    /// Adds a clause for good. No question may be open.
    fn add_clause(&mut self, literals: &mut Vec<Literal>) {
        if self.simplify(literals) {
            match literals[..] {
                [] => self.is_contradictory = true,
                [only] => self.assign(only, ClauseId::NONE),
                _ => _ = self.attach(literals, 0),
            }
        }
    }

    /// Removes false and repeated literals. False if the clause always holds.
    fn simplify(&self, literals: &mut Vec<Literal>) -> bool {
        literals.retain(|&literal| self.value(literal) != Value::False);
        literals.sort_unstable();
        literals.dedup();
        literals.iter().all(|&literal| self.value(literal) != Value::True)
            && literals.windows(2).all(|pair| pair[0] != !pair[1])
    }

    /// Forgets the last question and its answer.
    fn close_question(&mut self) {
        self.backtrack(0);
        self.wishes.clear();
        while let Some(clause) = self.passing.pop() {
            self.detach(clause);
        }
        if self.value(Literal::PASSING) == Value::False {
            self.trail.retain(|&literal| literal != !Literal::PASSING);
            self.propagated = 0;
            self.values[..2].fill(Value::Open);
        }
    }

    /// Whether the clauses, all `assumptions` and the `passing` clause can hold together. No question may be open.
    fn solve(
        &mut self,
        assumptions: &[Literal],
        passing: Option<Vec<Literal>>,
        meter: &mut Meter,
    ) -> Result<bool, OutOfWork> {
        meter.spend(assumptions.len() + 8)?;
        self.core.clear();
        self.ranking.clear();
        (self.assigned_leaves, self.assigned_wishes) = (0, 0);
        self.is_contradictory = self.is_contradictory || self.propagate(meter).is_some();
        if self.is_contradictory {
            return Ok(false);
        }
        if let Some(mut literals) = passing
            && self.simplify(&mut literals)
        {
            if literals.is_empty() {
                return Ok(false);
            }
            literals.push(!Literal::PASSING);
            self.attach(&literals, 0);
        }
        // The lengths of the runs between restarts are Luby's sequence, by Knuth's reluctant doubling.
        let (mut count, mut length) = (1u64, 1);
        loop {
            self.tidy_clauses();
            let conflicts =
                if self.wishes.is_empty() { length * CONFLICTS_IN_SHORTEST_RUN } else { CONFLICTS_WITH_WISHES };
            if let Some(answer) = self.search(assumptions, conflicts, meter)? {
                return Ok(answer);
            }
            self.backtrack(0);
            self.wishes.clear();
            (count, length) = if count & count.wrapping_neg() == length { (count + 1, 1) } else { (count, 2 * length) };
        }
    }

    fn search(
        &mut self,
        assumptions: &[Literal],
        mut conflicts: u64,
        meter: &mut Meter,
    ) -> Result<Option<bool>, OutOfWork> {
        loop {
            if let Some(conflict) = self.propagate(meter) {
                if self.decisions.is_empty() {
                    self.is_contradictory = true;
                    return Ok(Some(false));
                }
                let work = self.learn(conflict);
                meter.spend(work)?;
                conflicts = conflicts.saturating_sub(1);
                continue;
            } else if conflicts == 0 {
                return Ok(None);
            }
            let assumed = self.decisions.len().checked_sub(1).map_or(Some(&Literal::PASSING), |i| assumptions.get(i));
            let Some(decision) = assumed.copied().or_else(|| self.choose()) else { return Ok(Some(true)) };
            match self.value(decision) {
                Value::False => {
                    self.find_core(decision);
                    return Ok(Some(false));
                }
                Value::True => self.decisions.push(self.trail.len()),
                Value::Open | Value::Outside => {
                    self.decisions.push(self.trail.len());
                    self.assign(decision, ClauseId::NONE);
                }
            }
        }
    }

    /// An open wish, or else an open literal with the sign that it last had.
    fn choose(&mut self) -> Option<Literal> {
        while let Some(&wish) = self.wishes.get(self.assigned_wishes) {
            self.assigned_wishes += 1;
            if self.value(wish) == Value::Open {
                return Some(wish);
            }
        }
        loop {
            let literal = match self.ranking.pop() {
                Some(variable) => Literal::of(variable),
                None => {
                    self.assigned_leaves += 1;
                    *self.leaves.get(self.assigned_leaves - 1)?
                }
            };
            if self.value(literal) == Value::Open {
                return Some(literal.negated_if(!self.variables[literal.variable()].was_true));
            }
        }
    }
}
