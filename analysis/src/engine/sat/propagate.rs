//! Unit propagation with two watched literals, and taking assignments back.

use super::{ClauseId, Literal, Meter, Sat, Value, Watch};

impl Sat {
    #[inline]
    pub(super) fn assign(&mut self, literal: Literal, reason: ClauseId) {
        self.values[literal.index()] = Value::True;
        self.values[(!literal).index()] = Value::False;
        let variable = &mut self.variables[literal.variable()];
        variable.level = self.decisions.len() as u32;
        variable.reason = reason;
        variable.was_true = literal == Literal::of(literal.variable());
        self.trail.push(literal);
    }

    /// Takes back all but the first `level` decisions.
    pub(super) fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.decisions.get(level) else { return };
        for literal in self.trail.drain(kept..) {
            self.values[literal.index()] = Value::Open;
            self.values[(!literal).index()] = Value::Open;
            self.ranking.restore(literal.variable());
        }
        self.decisions.truncate(level);
        self.propagated = kept;
        (self.assigned_leaves, self.assigned_wishes) = (0, 0);
    }

    /// Assigns all that follows, until a clause is false. What follows from no decision is assigned outside the focus too.
    pub(super) fn propagate(&mut self, meter: &mut Meter) -> Option<ClauseId> {
        let satisfying = if self.decisions.is_empty() { Value::True } else { Value::Outside };
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!literal).index()]);
            meter.note(1 + watches.len() / 8);
            let conflict = self.visit(&mut watches, !literal, satisfying);
            self.watches[(!literal).index()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Visits the clauses that watch a literal that has become false.
    #[inline]
    fn visit(&mut self, watches: &mut Vec<Watch>, falsified: Literal, satisfying: Value) -> Option<ClauseId> {
        let mut position = 0;
        while let Some(watch) = watches.get_mut(position) {
            position += 1;
            if self.values[watch.blocker.index()] >= satisfying {
                continue;
            }
            if !watch.is_binary() {
                let literals = self.clauses.literals_mut(watch.clause());
                watch.blocker = Literal(literals[0].0 ^ literals[1].0 ^ falsified.0);
                if self.values[watch.blocker.index()] >= satisfying {
                    continue;
                }
                if let Some(found) = (2..literals.len()).find(|&i| self.values[literals[i].index()] != Value::False) {
                    (literals[0], literals[1], literals[found]) = (watch.blocker, literals[found], falsified);
                    position -= 1;
                    self.watches[literals[1].index()].push(watches.swap_remove(position));
                    continue;
                }
            }
            if self.values[watch.blocker.index()] == Value::False {
                return Some(watch.clause());
            }
            self.assign(watch.blocker, watch.clause());
        }
        None
    }
}
