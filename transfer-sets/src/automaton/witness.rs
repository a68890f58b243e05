//! From a run of the circuit to a trace that the machine replays.

use std::collections::{BTreeMap, BTreeSet};

use aplc::{Cell, Memory, Role, Step, Trace, VariableId};

use crate::{Automaton, Circuit, Node, Origin, StopwatchId};

/// A run of an automaton's circuit, or of any part that was extracted from it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Witness {
    /// The start values of the latches that have none of their own.
    pub initial: Vec<(Origin, bool)>,
    /// For each scan, the values of the inputs that matter. A latch among them is set before that scan.
    pub scans: Vec<Vec<(Origin, bool)>>,
}

impl Witness {
    /// The run in which each input of `circuit`, and in scan 0 each free latch, has the value that `value_of` gives for the
    /// scan and the leaf.
    pub fn of(circuit: &Circuit, scans: usize, mut value_of: impl FnMut(usize, Node) -> bool) -> Witness {
        let free = circuit.latches().iter().filter(|latch| latch.initial.is_none());
        let initial = free.map(|latch| (latch.origin, value_of(0, latch.node))).collect();
        let inputs = |scan| circuit.inputs().iter().map(|input| (input.origin, value_of(scan, input.node))).collect();
        Witness { initial, scans: (0..scans).map(inputs).collect() }
    }
}

/// The writes before one scan, gathered cell by cell.
struct Writes<'a> {
    automaton: &'a Automaton,
    memory: Memory,
    variables: BTreeSet<VariableId>,
}

impl Automaton {
    /// What the outside must do for [`machine`](Automaton::machine) to follow a witness. The first step also writes the
    /// start state.
    ///
    /// The machine can still go another way: it computes pure functions for real, gives a repeated `ANY` the same value
    /// each time, and lets abstract timers expire only when their time is up. So replay the trace, and look.
    pub fn trace(&self, witness: &Witness) -> Trace {
        let mut machine = self.machine();
        let mut trace = Trace::default();
        let ticks = self.program.ticks();
        for (scan, inputs) in witness.scans.iter().enumerate() {
            let mut writes =
                Writes { automaton: self, memory: machine.memory_before_next_scan(), variables: BTreeSet::new() };
            if scan == 0 {
                writes.state(&witness.initial);
            }
            writes.stopwatches(inputs);
            let is_still = inputs.contains(&(Origin::Still, true));
            let mut elapsed = 0;
            // A cone may hold a later run of an `ANY` without its first, which takes precedence where there is one.
            for &(origin, value) in inputs {
                if let Origin::Repeat(cell, _) = origin {
                    writes.cell(cell, value);
                }
            }
            for &(origin, value) in inputs {
                match origin {
                    Origin::Cell(cell) => writes.cell(cell, value),
                    Origin::Panel(cell) if !is_still => writes.panel(cell, value),
                    Origin::Elapsed(bit) => elapsed |= u32::from(value) << bit,
                    _ => {}
                }
            }
            let mut step = Step::after(if is_still { 0 } else { self.time.elapsed_ms(elapsed) });
            step.writes = writes.variables.iter().map(|&id| (id, writes.memory.read(&self.program, id))).collect();
            // A scan that does not end is for the caller's own replay to report.
            let has_ended = machine.scan(&step).is_ok();
            // A tick that the clocks held back changed nothing, so the trace can say who really scanned.
            step.writes.retain(|(variable, _)| !ticks.contains(variable));
            step.writes.extend(ticks.iter().map(|&tick| (tick, machine.read(self.program.sample(tick)))));
            trace.steps.push(step);
            if !has_ended {
                break;
            }
        }
        trace
    }
}

impl Writes<'_> {
    fn cell(&mut self, cell: Cell, value: bool) {
        self.memory.set(cell, value);
        self.variables.insert(self.automaton.program.owner(cell).0);
    }

    fn change(&mut self, cell: Cell, value: bool) {
        if self.memory.get(cell) != value {
            self.cell(cell, value);
        }
    }

    fn panel(&mut self, cell: Cell, input: bool) {
        let program = &self.automaton.program;
        let roles = program.cell_roles(cell);
        let is_external =
            self.automaton.options.external.iter().any(|&variable| program.cells(variable).contains(&cell));
        if is_external || roles.has(Role::Settable) == roles.has(Role::Clearable) {
            self.change(cell, input);
        } else if input {
            self.change(cell, roles.has(Role::Settable));
        }
    }

    fn state(&mut self, latches: &[(Origin, bool)]) {
        for &(origin, value) in latches {
            if let Origin::Cell(cell) = origin {
                self.change(cell, value);
            }
        }
        self.stopwatches(latches);
    }

    fn stopwatches(&mut self, leaves: &[(Origin, bool)]) {
        let mut measured: BTreeMap<StopwatchId, u64> = BTreeMap::new();
        for &(origin, value) in leaves {
            if let Origin::Measured(id, bit) = origin {
                let units = measured.entry(id).or_default();
                *units = (*units & !(1 << bit)) | u64::from(value) << bit;
            }
        }
        let program = &self.automaton.program;
        for (id, units) in measured {
            let stopwatch = self.automaton.stopwatch(id);
            let Some(timer) = stopwatch.timer.map(|timer| program.timer(timer)) else { continue };
            let ms = units.saturating_mul(stopwatch.unit_ms.unwrap_or(1).into()).min(stopwatch.horizon_ms) as i64;
            let base = i64::from(timer.base_ms);
            for (variable, value) in [(timer.count, ms / base), (timer.fraction, ms % base)] {
                program
                    .cells(variable)
                    .iter()
                    .enumerate()
                    .for_each(|(bit, &cell)| self.change(cell, (value >> bit) & 1 == 1));
            }
        }
    }
}
