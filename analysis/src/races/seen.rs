//! The states that the search has come to, kept latch by latch, so that a pass over a few rows finds those in a cube.

use std::cell::RefCell;
use std::sync::Arc;

use aplctrans_transfer_sets::{Leaf, Node};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::model::Model;
use super::runs::Runs;
use crate::engine::{Meter, all_lanes};

/// The states in which all of these nodes are true. Each is a latch, or its negation.
pub(super) type Cube = Vec<Node>;

pub(super) struct Seen<'m> {
    model: &'m Model,
    runs: Vec<Arc<Runs>>,
    /// For each latch that was asked about, its lanes in each of the runs that were kept by then.
    rows: RefCell<FxHashMap<usize, Vec<u64>>>,
    /// How many runs were ever kept.
    added: usize,
}

/// Runs that bring no news are kept until there are so many, or until they have so many latches and inputs in all.
const MOST_RUNS: usize = 4_000;
const MOST_LEAVES: usize = 1 << 21;
/// With so many times as much, news take the place of every other run in the older half.
const ROOM_FOR_NEWS: usize = 8;
/// So many words of a row are read for one unit of work.
const WORDS_FOR_A_UNIT: usize = 48;

impl<'m> Seen<'m> {
    pub(super) fn new(model: &'m Model) -> Seen<'m> {
        Seen { model, runs: Vec::new(), rows: RefCell::default(), added: 0 }
    }

    /// Keeps the states of some runs, if there is room or they are news.
    pub(super) fn add(&mut self, runs: &Arc<Runs>, is_news: bool) {
        let room = (MOST_LEAVES / (1 + runs.state.len() + runs.inputs.len())).clamp(2, MOST_RUNS);
        if self.len() >= ROOM_FOR_NEWS * room {
            let (older, mut positions) = (self.len() / 2, 0..);
            self.runs.retain(|_| positions.next().is_some_and(|position| position >= older || position % 2 == 0));
            self.rows.get_mut().clear();
        }
        if is_news || self.len() < room {
            self.runs.push(Arc::clone(runs));
            self.added += 1;
        }
    }

    /// How many runs were ever kept. Each has 64 states.
    pub(super) fn added(&self) -> usize {
        self.added
    }

    fn len(&self) -> usize {
        self.runs.len()
    }

    /// The runs that have a state in a cube, each with the lanes that do. Those that were among the first `known` to be
    /// added are left out.
    pub(super) fn within(&self, cube: &[Node], known: usize, meter: &mut Meter) -> Vec<(&Arc<Runs>, u64)> {
        let mut lanes = vec![u64::MAX; self.len().min(self.added - known)];
        cube.iter().for_each(|&node| self.narrow(&mut lanes, node, meter));
        self.runs[self.len() - lanes.len()..].iter().zip(lanes).filter(|&(_, lanes)| lanes != 0).collect()
    }

    /// A state in which many nodes of one cube are true, and then many of another, as runs and a lane.
    pub(super) fn near(&self, cubes: [&[Node]; 2], random: &mut Rng, meter: &mut Meter) -> Option<(&Runs, usize)> {
        let (mut lanes, mut cubes) = (vec![u64::MAX; self.len()], cubes.map(<[Node]>::to_vec));
        cubes.iter_mut().for_each(|cube| random.shuffle(cube));
        for node in cubes.concat() {
            let mut fewer = lanes.clone();
            self.narrow(&mut fewer, node, meter);
            if fewer.iter().any(|&lanes| lanes != 0) {
                lanes = fewer;
            }
        }
        let near: Vec<(&Arc<Runs>, u64)> = self.runs.iter().zip(lanes).filter(|&(_, lanes)| lanes != 0).collect();
        let (runs, lanes) = random.choice(near)?;
        Some((runs, random.choice((0..64).filter(|lane| (lanes >> lane) & 1 == 1).collect::<Vec<usize>>())?))
    }

    /// A part of a cube that has no state either, if the cube has none, and from which no node can be dropped. It has all of
    /// `kept`, and otherwise rather the last nodes than the first.
    pub(super) fn unseen_part(&self, mut kept: Cube, others: &[Node], meter: &mut Meter) -> Cube {
        let (mut within_kept, mut others) = (vec![u64::MAX; self.len()], others);
        kept.iter().for_each(|&node| self.narrow(&mut within_kept, node, meter));
        let is_empty = |lanes: &[u64]| lanes.iter().all(|&lanes| lanes == 0);
        while !is_empty(&within_kept) {
            let mut lanes = within_kept.clone();
            let needed = others.iter().rposition(|&node| {
                self.narrow(&mut lanes, node, meter);
                is_empty(&lanes)
            });
            let Some(needed) = needed else { break };
            kept.push(others[needed]);
            self.narrow(&mut within_kept, others[needed], meter);
            others = &others[needed + 1..];
        }
        kept
    }

    /// Takes the states in which `node` is false out of `lanes`, which stand for the last runs.
    fn narrow(&self, lanes: &mut [u64], node: Node, meter: &mut Meter) {
        let Some(Leaf::Latch(latch)) = self.model.circuit.leaf(node) else { return };
        let mut rows = self.rows.borrow_mut();
        let row = rows.entry(latch).or_default();
        row.extend(self.runs[row.len()..].iter().map(|runs| runs.state[latch]));
        let (row, negation) = (&row[self.len() - lanes.len()..], all_lanes(node.is_negated()));
        lanes.iter_mut().zip(row).for_each(|(lanes, value)| *lanes &= value ^ negation);
        meter.note(1 + row.len() / WORDS_FOR_A_UNIT);
    }
}
