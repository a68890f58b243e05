//! From the orders above the limit to their causes: replays each run on the machine, finds the rungs behind each link of
//! its chains, and groups the variables whose chains have the same culprit.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use aplc::{Instruction, RungId, VariableId};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::blame::{Chains, chains};
use super::bounds::{Bound, Endless};
use super::model::Model;
use super::replay::{Holding, trace_of, witness_of};
use super::rungs::{Rungs, owners};
use super::runs::Runs;
use super::simulator::Simulator;
use super::{RaceCause, RaceKind, StaleRead, VariableOrder};

/// The causes of the orders above `max_order`. A lower bound that the machine does not confirm is withdrawn.
pub(super) fn causes(model: &Model, bounds: &mut [Bound], max_order: u32) -> Vec<RaceCause> {
    let cases = cases(model, bounds, max_order);
    if cases.is_empty() {
        return Vec::new();
    }
    let (program, rungs) = (model.program(), Rungs::of(model.program()));
    let study = |simulator: &mut Simulator<'_>, case: &Case| case.study(model, &rungs, simulator, max_order);
    let studies: Vec<Study> =
        cases.par_iter().with_min_len(cases.len().div_ceil(8)).map_init(|| Simulator::new(model), study).collect();

    let mut groups: BTreeMap<Root, Vec<Member<'_>>> = BTreeMap::new();
    for (case, study) in cases.iter().zip(&studies) {
        for (&(_, target), &end) in case.changes.iter().zip(&study.ends) {
            let (Some(variable), bound) = (model.targets[target].variable, &mut bounds[target]) else { continue };
            let Some(end) = end else {
                debug_assert!(false, "the machine does not follow the circuit");
                (bound.sighting, bound.endless) = (None, None);
                continue;
            };
            let (endless, order) = (bound.endless, VariableOrder { variable, order: bound.order() });
            let culprit =
                if endless.is_some() { study.loop_behind(end).first().copied() } else { study.steps[end].culprit };
            let source = culprit.map_or(variable, |read| read.variable);
            let root = match culprit.and_then(|read| read.writer.filter(|_| read.writer == read.reader)) {
                _ if endless.is_none() => Root::Read(source),
                Some(rung) => Root::LoopingRung(rung),
                None => Root::Loop(source),
            };
            groups.entry(root).or_default().push(Member { order, endless, culprit, source, study, end });
        }
    }
    let is_bit = |order: VariableOrder| program.cells(order.variable).len() == 1;
    let weight = |order: VariableOrder| {
        Reverse((
            order.is_output(program),
            order.is_output(program) && is_bit(order),
            order.order.at_least().unwrap_or(u32::MAX),
        ))
    };
    let cause = |mut members: Vec<Member<'_>>| {
        members.sort_by_key(|member| {
            (weight(member.order), member.order.variable != member.source, member.order.variable)
        });
        let first = &members[0];
        let of_the_loop = model.target_of(first.source).and_then(|target| bounds[target].endless);
        let (kind, reads) = match first.endless.map(|own| of_the_loop.unwrap_or(own)) {
            Some(Endless::Cycle { period }) => (RaceKind::Oscillation { period }, first.study.loop_behind(first.end)),
            Some(Endless::Counter) => (RaceKind::Counter, first.study.loop_behind(first.end)),
            None => (RaceKind::Delay, first.study.chain_to(first.end)),
        };
        let variables = members.iter().map(|member| member.order).collect();
        RaceCause { kind, culprit: first.culprit, reads, variables, remedy: None }
    };
    let mut causes: Vec<RaceCause> = groups.into_values().map(cause).collect();
    causes.sort_by_key(|cause| {
        let foremost = cause.foremost();
        let is_harmless = cause.kind == RaceKind::Counter;
        (!foremost.is_output(program), is_harmless, weight(foremost), Reverse(cause.variables.len()), cause.rung())
    });
    causes
}

/// One run, and what it is to show: targets, each after the held scan after which it changes, in order.
struct Case {
    runs: Arc<Runs>,
    lane: usize,
    changes: Vec<(u32, usize)>,
}

/// The chains of a case in terms of rungs.
struct Study {
    steps: Vec<Step>,
    /// For each change of the case, the step that makes it, if the machine has made it too.
    ends: Vec<Option<usize>>,
}

/// A rung changes a variable.
struct Step {
    variable: Option<VariableId>,
    writer: Option<RungId>,
    /// The step in the scan before that it is due to, and how that one's variable was read.
    earlier: Option<(usize, StaleRead)>,
    culprit: Option<StaleRead>,
    /// The culprit is a read out of order that made an order exceed the limit, so no later read takes its place.
    is_culprit_certain: bool,
}

/// What the variables of one cause have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Root {
    /// A variable that is read late.
    Read(VariableId),
    /// A rung that closes one or more loops by itself.
    LoopingRung(RungId),
    /// The first variable of a longer loop.
    Loop(VariableId),
}

struct Member<'s> {
    order: VariableOrder,
    endless: Option<Endless>,
    culprit: Option<StaleRead>,
    /// What the culprit reads.
    source: VariableId,
    study: &'s Study,
    end: usize,
}

/// No more than so many reads are kept of a chain, or searched for a loop.
const LONGEST_CHAIN: usize = 64;

fn cases(model: &Model, bounds: &[Bound], max_order: u32) -> Vec<Case> {
    let (mut cases, mut positions) = (Vec::<Case>::new(), FxHashMap::default());
    for (target, _) in model.variables().filter(|&(target, _)| bounds[target].order().exceeds(max_order)) {
        let Some(sighting) = &bounds[target].sighting else { continue };
        let position = *positions.entry((Arc::as_ptr(&sighting.runs), sighting.lane)).or_insert_with(|| {
            cases.push(Case { runs: Arc::clone(&sighting.runs), lane: sighting.lane, changes: Vec::new() });
            cases.len() - 1
        });
        cases[position].changes.push((sighting.scan, target));
    }
    cases.iter_mut().for_each(|case| case.changes.sort_unstable());
    cases
}

/// What the machine did in the held scans of a case.
#[derive(Default)]
struct Observations {
    /// The last rung that changed a variable in a scan.
    writers: FxHashMap<(u32, VariableId), RungId>,
    /// For each change of the case, whether it happened.
    confirmed: Vec<bool>,
}

impl Case {
    fn study(&self, model: &Model, rungs: &Rungs<'_>, simulator: &mut Simulator<'_>, max_order: u32) -> Study {
        let chains = chains(model, simulator, &self.runs, self.lane, &self.changes);
        let seen = self.observe(model, rungs, &chains);
        let mut study = Study { steps: Vec::new(), ends: Vec::new() };
        let mut known_reads = FxHashMap::default();
        let mut add_step = |steps: &mut Vec<Step>, variable, writer: Option<RungId>, earlier: Option<usize>| {
            let mut step = Step { variable, writer, earlier: None, culprit: None, is_culprit_certain: false };
            if let Some((index, before)) = earlier.map(|index| (index, &steps[index]))
                && let Some(read) = before.variable
            {
                let key = (read, before.writer, writer);
                let read = *known_reads.entry(key).or_insert_with(|| rungs.stale_read(read, before.writer, writer));
                let was_out_of_order = before.culprit.is_some_and(|culprit| culprit.is_out_of_order);
                let takes_over = !before.is_culprit_certain && (read.is_out_of_order || !was_out_of_order);
                step.earlier = Some((index, read));
                step.culprit = if takes_over { Some(read) } else { before.culprit };
                step.is_culprit_certain =
                    before.is_culprit_certain || read.is_out_of_order && chains.links[index].scan > max_order;
            }
            steps.push(step);
        };
        for link in &chains.links {
            let variable = model.automaton.variable_of(link.origin);
            let writer = variable.and_then(|variable| seen.writers.get(&(link.scan, variable)).copied());
            add_step(&mut study.steps, variable, writer, link.earlier);
        }
        for (index, &(scan, target)) in self.changes.iter().enumerate() {
            let variable = model.targets[target].variable;
            let mut parts = variable.into_iter().flat_map(|variable| owners(model.program(), variable));
            let writer = parts.find_map(|part| seen.writers.get(&(scan + 1, part)).copied());
            study.ends.push((seen.confirmed.get(index) == Some(&true)).then_some(study.steps.len()));
            add_step(&mut study.steps, variable, writer, chains.ends[index]);
        }
        study
    }

    fn observe(&self, model: &Model, rungs: &Rungs<'_>, chains: &Chains) -> Observations {
        let (program, mut seen) = (model.program(), Observations::default());
        let trace = trace_of(model, &witness_of(model, &self.runs, self.lane, true));
        let Some(mut holding) = Holding::before_last_step(model, &trace) else { return seen };

        let variable_of = |&(_, target): &(u32, usize)| model.targets[target].variable;
        let shown = self.changes.iter().filter_map(variable_of).flat_map(|variable| owners(program, variable));
        let linked = chains.links.iter().filter_map(|link| model.automaton.variable_of(link.origin));
        let mut values: FxHashMap<VariableId, i64> =
            shown.chain(linked).map(|id| (id, holding.machine.read(id))).collect();
        let (mut is_watched, mut watches) =
            (vec![false; program.statements().len()], FxHashMap::<usize, Vec<_>>::default());
        for (&variable, &statement) in
            values.keys().flat_map(|id| rungs.writers(*id).iter().map(move |writer| (id, writer)))
        {
            is_watched[statement] = true;
            watches.entry(statement).or_default().push(variable);
        }

        let mut before = Vec::new();
        for scan in 1.. {
            let has_run = holding.scan(|executed| {
                // A move into a table is watched for every element, and mostly does nothing.
                let is_idle =
                    || !executed.flag && matches!(program.statements()[executed.statement], Instruction::Move(_));
                let is_due = is_watched[executed.statement] && !is_idle();
                for &variable in is_due.then(|| &watches[&executed.statement]).into_iter().flatten() {
                    let value = executed.memory.read(program, variable);
                    if values.insert(variable, value) != Some(value) {
                        seen.writers.extend(program.rung_of(executed.statement).map(|rung| ((scan, variable), rung)));
                    }
                }
            });
            let read = |change| variable_of(change).map(|variable| holding.machine.read(variable));
            let due = self.changes[seen.confirmed.len()..].iter().zip(before);
            seen.confirmed.extend(due.map(|(change, before)| has_run && read(change) != before));
            if !has_run || seen.confirmed.len() == self.changes.len() {
                break;
            }
            before =
                self.changes[seen.confirmed.len()..].iter().take_while(|(after, _)| *after == scan).map(read).collect();
        }
        seen
    }
}

impl Study {
    /// The reads that lead to a step, the last first.
    fn reads_back_from(&self, end: usize) -> impl Iterator<Item = StaleRead> {
        let earlier = std::iter::successors(self.steps[end].earlier, |&(step, _)| self.steps[step].earlier);
        earlier.map(|(_, read)| read).take(LONGEST_CHAIN)
    }

    fn chain_to(&self, end: usize) -> Vec<StaleRead> {
        let mut reads: Vec<StaleRead> = self.reads_back_from(end).collect();
        reads.reverse();
        reads
    }

    /// One round of the loop that leads to a step, from the read of its first variable on. If the run is too short to
    /// show a round, the earliest read.
    fn loop_behind(&self, end: usize) -> Vec<StaleRead> {
        let mut reads: Vec<StaleRead> = Vec::new();
        for read in self.reads_back_from(end) {
            let again = reads.iter().position(|later| later.variable == read.variable);
            reads.push(read);
            if let Some(again) = again {
                let mut round: Vec<StaleRead> = reads.drain(again + 1..).rev().collect();
                let first = (0..round.len()).min_by_key(|&index| round[index].variable).unwrap_or(0);
                round.rotate_left(first);
                return round;
            }
        }
        reads.pop().into_iter().collect()
    }
}
