//! Random inputs and start states that get a plant's program moving.
//!
//! Uniform bits would press the stop button in every other scan, and never hit a setpoint. So the lanes differ in how
//! often an input changes, and a word mostly gets a small value or one next to a constant of the program.

use std::collections::{BTreeMap, BTreeSet};

use aplc::{Expr, Program, Type, VariableId};
use aplctrans_transfer_sets::{Leaf, Origin};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::model::Model;
use crate::engine::all_lanes;

/// A seeded source of lanes for the inputs and the latches of a model.
pub(super) struct Stimulus<'m> {
    model: &'m Model,
    random: Rng,
    inputs: Vec<Group>,
    free_latches: Vec<Group>,
    /// Each repeated result with its source, as positions among the inputs.
    repeats: Vec<(usize, usize)>,
    constants: Constants,
}

/// Leaves that hold one number, each as its position and its bit of the number.
struct Group {
    kind: Kind,
    bits: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Bit(usize),
    Word(VariableId),
    Time(Option<usize>),
}

#[derive(Default)]
struct Constants {
    all: Vec<i64>,
    /// Those that stand in one statement with a word.
    beside: FxHashMap<VariableId, Vec<i64>>,
}

/// In these lanes words stay small and positive, so that arithmetic does not fault the processor.
const TAME_LANES: u64 = 0x5555_5555_5555_5555;
/// In the other lanes a rhythm keeps all inputs as they are.
const BEATING_LANES: u64 = !0xffff;

impl<'m> Stimulus<'m> {
    pub(super) fn new(model: &'m Model) -> Stimulus<'m> {
        let (program, circuit) = (model.program(), &model.circuit);
        let origins = || circuit.inputs().iter().map(|input| input.origin).enumerate();
        let mut repeats = Vec::new();
        if origins().any(|(_, origin)| matches!(origin, Origin::Repeat(..))) {
            let positions: FxHashMap<Origin, usize> = origins().map(|(position, origin)| (origin, position)).collect();
            repeats.extend(origins().filter_map(|(position, origin)| match origin {
                Origin::Repeat(source, _) => Some((position, *positions.get(&Origin::Cell(source))?)),
                _ => None,
            }));
        }
        let free = circuit.latches().iter().enumerate().filter(|(_, latch)| latch.initial.is_none());
        Stimulus {
            model,
            random: Rng::with_seed(0),
            inputs: groups(program, origins()),
            free_latches: groups(program, free.map(|(position, latch)| (position, latch.origin))),
            repeats,
            constants: Constants::of(program),
        }
    }

    /// Start states.
    pub(super) fn start(&mut self) -> Vec<u64> {
        let initial = self.model.circuit.latches().iter().map(|latch| latch.initial == Some(true));
        let mut state: Vec<u64> = initial.map(all_lanes).collect();
        for group in &self.free_latches {
            let lanes = self.random.u64(..) | (self.random.u64(..) & 0xffff_0000_ffff_0000);
            group.change(&mut state, lanes, self.model.program(), &self.constants, &mut self.random);
        }
        state
    }

    /// Changes some inputs: half of them if `is_first`, and otherwise from a half to a sixteenth, by lane.
    pub(super) fn change(&mut self, inputs: &mut [u64], is_first: bool) {
        for group in &self.inputs {
            let calmer = [0xffff, 0xffff_ffff, 0xffff_ffff_ffff].map(|restless| self.random.u64(..) | restless);
            let lanes = match group.kind {
                Kind::Time(_) => u64::MAX,
                _ if is_first => self.random.u64(..),
                _ => calmer.into_iter().fold(self.random.u64(..), |lanes, calm| lanes & calm),
            };
            group.change(inputs, lanes, self.model.program(), &self.constants, &mut self.random);
        }
    }

    /// Flips from a half to an eighth of the flags in a state, by lane, and in the lanes that are not tame a few bits of
    /// numbers too.
    pub(super) fn upset(&mut self, state: &mut [u64]) {
        let circuit = &self.model.circuit;
        for (lanes, latch) in state.iter_mut().zip(circuit.latches()) {
            let [a, b, c, d, e] = [(); 5].map(|()| self.random.u64(..));
            let allowed = if circuit.digit(latch.node).is_some() { d & e & !TAME_LANES } else { u64::MAX };
            *lanes ^= a & (b | 0xffff) & (c | 0xffff_ffff) & allowed;
        }
    }

    /// Changes some inputs, and lets as much time pass as can. Gives the lanes in which each is to go on and off in turn.
    pub(super) fn rhythm(&mut self, inputs: &mut [u64], is_first: bool) -> Vec<u64> {
        self.change(inputs, is_first);
        let mut beats = vec![0; inputs.len()];
        for group in &self.inputs {
            match group.kind {
                Kind::Bit(position) => beats[position] = self.random.u64(..) & self.random.u64(..) & BEATING_LANES,
                Kind::Time(_) => group.bits.iter().for_each(|&(position, _)| inputs[position] = u64::MAX),
                Kind::Word(_) => {}
            }
        }
        self.make_replayable(inputs);
        self.make_replayable(&mut beats);
        beats
    }

    /// Makes inputs such that the machine can be given them, and such that time passes if it must.
    pub(super) fn make_replayable(&self, inputs: &mut [u64]) {
        self.repeats.iter().for_each(|&(repeat, source)| inputs[repeat] = inputs[source]);
        if let Some(Leaf::Input(still)) = self.model.circuit.leaf(self.model.still) {
            inputs[still] &= all_lanes(self.model.time_can_stand_still());
        }
    }
}

impl Group {
    fn change(&self, leaves: &mut [u64], mut lanes: u64, program: &Program, constants: &Constants, random: &mut Rng) {
        if let Kind::Bit(position) = self.kind {
            leaves[position] ^= lanes;
            return;
        }
        while lanes != 0 {
            let lane = 1 << lanes.trailing_zeros();
            let value = match self.kind {
                Kind::Word(word) => constants.value(word, program.variable(word).ty(), lane & TAME_LANES != 0, random),
                _ if random.u8(..4) == 0 => -1,
                _ => random.i64(0..1 << 20) >> random.u8(..24),
            };
            for &(position, bit) in &self.bits {
                leaves[position] = (leaves[position] & !lane) | (((value >> bit) & 1).wrapping_neg() as u64 & lane);
            }
            lanes &= !lane;
        }
    }
}

fn groups(program: &Program, leaves: impl Iterator<Item = (usize, Origin)>) -> Vec<Group> {
    let mut groups: BTreeMap<Kind, Vec<(usize, usize)>> = BTreeMap::new();
    for (position, origin) in leaves {
        let (kind, bit) = match origin {
            Origin::Cell(cell) | Origin::Panel(cell) => match program.owner(cell) {
                (owner, _) if program.variable(owner).ty() == Type::Bit => (Kind::Bit(position), 0),
                (owner, bit) => (Kind::Word(owner), bit),
            },
            Origin::Elapsed(bit) => (Kind::Time(None), bit.into()),
            Origin::Measured(stopwatch, bit) => (Kind::Time(Some(stopwatch.index())), bit.into()),
            _ => continue,
        };
        groups.entry(kind).or_default().push((position, bit));
    }
    groups.into_iter().map(|(kind, bits)| Group { kind, bits }).collect()
}

impl Constants {
    fn of(program: &Program) -> Constants {
        let (mut constants, mut all) = (Constants::default(), BTreeSet::from([0]));
        let (mut numbers, mut words) = (Vec::new(), Vec::new());
        for statement in program.statements() {
            statement.walk_expressions(&mut |expression| match *expression {
                Expr::Constant(number) if numbers.len() < 8 => numbers.push(number),
                Expr::Variable(word) if program.variable(word).ty() != Type::Bit => words.push(word),
                _ => {}
            });
            words.drain(..).for_each(|word| constants.beside.entry(word).or_default().extend(&numbers));
            all.extend(numbers.drain(..));
        }
        constants.all.extend(all);
        constants
    }

    fn value(&self, word: VariableId, ty: Type, is_tame: bool, random: &mut Rng) -> i64 {
        let beside = self.beside.get(&word).filter(|beside| !beside.is_empty() && random.u8(..4) > 0);
        let pool = beside.unwrap_or(&self.all);
        let constant = pool[random.usize(..pool.len())];
        let number = match random.u8(..8) {
            0 | 1 => constant,
            2 | 3 => constant.wrapping_add(random.i64(-1..=1)),
            4 => random.i64(0..4),
            5 => random.i64(0..128),
            _ if is_tame => random.i64(0..1 << 14) >> random.u8(..14),
            _ => ty.wrap(random.i64(..)) >> random.usize(..ty.width().min(8)),
        };
        let is_small = number.unsigned_abs() < 1 << 20;
        match ty {
            Type::Float if is_small => (number as f32).to_bits().into(),
            _ if is_tame && ty != Type::Float && number != ty.wrap(number).max(0) => 1,
            _ => number,
        }
    }
}
