//! Has the machine follow a run that the search has found, with its inputs held at the end.

use aplc::{Executed, Machine, Role, Step, Trace, VariableId};
use aplctrans_transfer_sets::{Origin, Witness};

use super::model::Model;
use super::runs::{Runs, Stride, strides};
use super::words::Digit;

/// A run of more scans than this keeps its leaps.
const LONGEST_RUN: u64 = 10_000;

/// The steps of one lane of some runs, up to and including the first held scan, and the lane in which it starts.
pub(super) fn route(runs: &Runs, lane: usize) -> (Vec<Stride<'_>>, usize) {
    let (mut route, first_lane) = strides(&runs.lead, lane);
    route.push(Stride::Scan { inputs: &runs.inputs, lane });
    let scans = route.iter().map(|stride| stride.scans()).fold(0, u64::saturating_add);
    (if scans > LONGEST_RUN { route } else { scan_by_scan(route) }, first_lane)
}

fn scan_by_scan(route: Vec<Stride<'_>>) -> Vec<Stride<'_>> {
    let scans = |stride| match stride {
        Stride::Leap(leap) => scan_by_scan(strides(&leap.round, 0).0).repeat(leap.times as usize),
        scan => vec![scan],
    };
    route.into_iter().flat_map(scans).collect()
}

/// The witness of a [`route`]. A leap becomes writes to its counters. If it `is_brief`, an input that stays as it was is
/// left out.
pub(super) fn witness_of(model: &Model, runs: &Runs, lane: usize, is_brief: bool) -> Witness {
    let (circuit, is_set) = (&model.circuit, |lanes: u64, lane: usize| (lanes >> lane) & 1 == 1);
    let (route, first_lane) = route(runs, lane);
    let latches = circuit.latches().iter().zip(runs.start.iter()).filter(|(latch, _)| latch.initial.is_none());
    let initial = latches.map(|(latch, &lanes)| (latch.origin, is_set(lanes, first_lane))).collect();
    let is_kept = |origin| matches!(origin, Origin::Cell(cell) if !model.program().cell_usage(cell).is_written());
    let (mut scans, mut values, mut before) = (Vec::new(), Vec::new(), None);
    for stride in route {
        match stride {
            Stride::Leap(leap) => values.extend(leap.counters.iter().flat_map(|counter| {
                let value = |digit: &Digit| (circuit.latches()[digit.latch].origin, is_set(counter.end, digit.bit));
                model.words[counter.word].digits.iter().map(value)
            })),
            Stride::Scan { inputs, lane } => {
                let before = before.replace((inputs, lane)).filter(|_| is_brief);
                let all = circuit.inputs().iter().zip(inputs).map(|(input, &it)| (input.origin, is_set(it, lane)));
                let is_news = |&(index, (origin, value)): &(usize, (Origin, bool))| {
                    before.is_none_or(|(before, lane)| is_set(before[index], lane) != value || !is_kept(origin))
                };
                values.extend(all.enumerate().filter(is_news).map(|(_, value)| value));
                scans.push(std::mem::take(&mut values));
            }
        }
    }
    Witness { initial, scans }
}

/// The trace of a witness. A tick that a system's clocks hold back in the last scan stays asked for, since it is then held.
pub(super) fn trace_of(model: &Model, witness: &Witness) -> Trace {
    let (program, mut trace) = (model.program(), model.automaton.trace(witness));
    for (variable, value) in trace.steps.last_mut().into_iter().flat_map(|step| &mut step.writes) {
        if program.variable(*variable).roles().has(Role::Tick) {
            let origin = Origin::Cell(program.cells(*variable)[0]);
            *value = witness.scans.iter().flatten().rfind(|input| input.0 == origin).is_none_or(|input| input.1).into();
        }
    }
    trace
}

/// A machine that runs scans with the same inputs, and no time between them.
pub(super) struct Holding<'m> {
    pub(super) machine: Machine<'m>,
    /// It gives back their held values to the inputs that the program overwrites.
    pub(super) held_step: Step,
    first_step: Option<Step>,
}

impl<'m> Holding<'m> {
    /// The machine before the last step of `trace`, which is the first held scan. None if it does not get there.
    pub(super) fn before_last_step(model: &'m Model, trace: &Trace) -> Option<Holding<'m>> {
        let (program, (last, lead)) = (model.program(), trace.steps.split_last()?);
        let mut machine = model.machine();
        lead.iter().try_for_each(|step| machine.scan(step)).ok()?;
        let mut sampled = machine.memory_before_next_scan();
        last.writes.iter().for_each(|&(variable, value)| sampled.write(program, variable, value));
        let overwritten = program.cell_ids().filter(|&cell| {
            let roles = program.cell_roles(cell);
            (roles.has(Role::Input) || roles.has(Role::Volatile)) && program.cell_usage(cell).is_written()
        });
        let mut inputs: Vec<VariableId> = overwritten.map(|cell| program.owner(cell).0).collect();
        inputs.dedup();
        let held_step = inputs.into_iter().fold(Step::after(0), |step, id| step.write(id, sampled.read(program, id)));
        Some(Holding { machine, held_step, first_step: Some(last.clone()) })
    }

    /// The same, on a fresh `machine` for another program with the same variables. `trace` is the one that led here.
    pub(super) fn on_machine<'o>(&self, mut machine: Machine<'o>, trace: &Trace) -> Option<Holding<'o>> {
        trace.steps.split_last()?.1.iter().try_for_each(|step| machine.scan(step)).ok()?;
        machine.memory_mut().clone_from(self.machine.memory());
        Some(Holding { machine, held_step: self.held_step.clone(), first_step: self.first_step.clone() })
    }

    /// Runs the next scan, and tells whether it ended without a fault.
    pub(super) fn scan(&mut self, observer: impl FnMut(Executed<'_>)) -> bool {
        let first_step = self.first_step.take();
        let step = first_step.as_ref().unwrap_or(&self.held_step);
        self.machine.scan_observed(step, observer).is_ok() && !self.machine.has_faulted()
    }

    /// Whether a variable is different after the next `scans` and after one more.
    pub(super) fn changes_after(&mut self, scans: u32, variable: VariableId) -> bool {
        let before = (0..scans).all(|_| self.scan(|_| {})).then(|| self.machine.read(variable));
        before.is_some_and(|before| self.scan(|_| {}) && self.machine.read(variable) != before)
    }
}
