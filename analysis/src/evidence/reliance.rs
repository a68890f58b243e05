//! Names the approximated instructions behind the values that a run needs.

use aplc::{Cell, Expr, Instruction, Program, Role, VariableId};
use aplctrans_transfer_sets::{Automaton, Origin};
use rustc_hash::FxHashSet;

use super::needs::Needs;
use super::upstream::Upstream;

/// Something that a run takes from outside the exact model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Reliance {
    /// The trace chooses a result of the instruction at this position in [`Program::approximations`]. The real
    /// instruction may never give that result.
    ChosenResult(usize),
    /// The trace chooses the value of a variable that the processor, a message or an interrupt routine writes.
    ChosenValue(VariableId),
    /// The machine computed the result of the instruction at this position in [`Program::approximations`].
    ComputedResult(usize),
    /// The trace sets a counter ahead, in the place of many scans that were proved to do nothing but bring it there.
    SkippedCount(VariableId),
}

pub(crate) fn of(automaton: &Automaton, needs: &Needs, subjects: &[VariableId]) -> Vec<Reliance> {
    let program = automaton.program();
    let mut reliances = chosen_among(program, needs.witness.scans.iter().flatten().map(|&(origin, _)| origin));
    if !needs.functions.is_empty() {
        let computes = |&position: &usize| calls_any(&program.statements()[position], &needs.functions);
        let computing = Upstream::new(program).statements_behind(subjects).into_iter().filter(computes);
        reliances.extend(computing.filter_map(|at| approximation_at(program, at)).map(Reliance::ComputedResult));
    }
    reliances.sort_unstable();
    reliances.dedup();
    reliances
}

/// The results and values that are not modelled, among some inputs.
pub(crate) fn chosen_among(program: &Program, inputs: impl IntoIterator<Item = Origin>) -> Vec<Reliance> {
    let cell = |origin| match origin {
        Origin::Cell(cell) | Origin::Repeat(cell, _) => Some(cell),
        _ => None,
    };
    let mut chosen: FxHashSet<Cell> = inputs.into_iter().filter_map(cell).collect();
    let mut reliances = Vec::new();
    for (position, statement) in program.statements().iter().enumerate() {
        let &Instruction::Any { target, source } = statement else { continue };
        let is_volatile = |cell: &&Cell| program.cell_roles(**cell).has(Role::Volatile);
        let cells = program.cells(source).iter().chain(program.cells(target).iter().filter(is_volatile));
        if cells.filter(|cell| chosen.remove(cell)).count() > 0 {
            let approximation = approximation_at(program, position);
            reliances.push(approximation.map_or(Reliance::ChosenValue(target), Reliance::ChosenResult));
        }
    }
    let volatile = chosen.into_iter().filter(|&cell| program.cell_roles(cell).has(Role::Volatile));
    reliances.extend(volatile.map(|cell| Reliance::ChosenValue(program.owner(cell).0)));
    reliances.sort_unstable();
    reliances.dedup();
    reliances
}

/// The approximation of a statement's own rung that starts nearest before it, or else the first after it.
fn approximation_at(program: &Program, statement: usize) -> Option<usize> {
    let approximations = program.approximations();
    let after = approximations.partition_point(|approximation| approximation.statement <= statement);
    let is_in_rung = |&index: &usize| approximations.get(index).is_some_and(|it| it.rung == program.rung_of(statement));
    after.checked_sub(1).filter(is_in_rung).or(Some(after).filter(is_in_rung))
}

fn calls_any(statement: &Instruction, functions: &FxHashSet<&str>) -> bool {
    let mut calls = false;
    statement.walk_expressions(&mut |expression| {
        calls |= matches!(expression, Expr::Call(call) if functions.contains(call.function.name()));
    });
    calls
}
