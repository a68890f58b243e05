//! Why a value changes late. With the inputs held, a scan can only differ from the one before because some latch does,
//! and that latch was changed by the scan before, for the same reason. So each late change ends a chain of *links*.

use aplc::VariableId;
use aplctrans_transfer_sets::{Gate, Node, Origin};
use rustc_hash::FxHashMap;

use super::model::Model;
use super::runs::Runs;
use super::simulator::{Changes, Simulator};

/// A latch that one held scan changed, and that the next then read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) origin: Origin,
    /// The held scan that changed it.
    pub(super) scan: u32,
    /// The link that made it change, unless the first held scan did.
    pub(super) earlier: Option<usize>,
}

/// The chains of one run. They share their beginnings.
pub(super) struct Chains {
    /// Each comes after the link that made it change.
    pub(super) links: Vec<Link>,
    /// For each change that was asked about, the last link, unless the passing of time alone explains it.
    pub(super) ends: Vec<Option<usize>>,
}

/// The chains behind some changes, each a held scan and a target that changes after it. The scans must be in order.
pub(super) fn chains(
    model: &Model,
    simulator: &mut Simulator<'_>,
    runs: &Runs,
    lane: usize,
    asked: &[(u32, usize)],
) -> Chains {
    let latches = model.circuit.latches();
    let mut chains = Chains { links: Vec::new(), ends: Vec::new() };
    let (mut changes, mut asked) = (Changes::default(), asked.iter().peekable());
    // The suspects for each gate that this scan has changed, as far as they are known, and each latch's next link.
    let (mut blamed, mut next_blamed) = (FxHashMap::default(), FxHashMap::<usize, Option<usize>>::default());
    let variable_of = |latch: usize| model.automaton.variable_of(latches[latch].origin);
    simulator.scan_lane(runs, lane);
    for scan in 1.. {
        if asked.peek().is_none() {
            break;
        }
        simulator.hold(|_| u64::MAX, &mut changes);
        blamed.clear();
        for &(latch, _) in &changes.latches {
            let suspect = Suspect { link: chains.links.len(), variable: variable_of(latch) };
            blamed.insert(latches[latch].node, [Some(suspect), None]);
            chains.links.push(Link {
                origin: latches[latch].origin,
                scan,
                earlier: next_blamed.get(&latch).copied().flatten(),
            });
        }
        // A variable that only goes along with a loop often reads itself too, so another one is blamed if any can be.
        let mut blame = |node, own: Option<VariableId>| {
            let suspects = suspects(model, simulator, node, &mut blamed).into_iter().flatten();
            suspects.min_by_key(|suspect| suspect.variable == own).map(|suspect| suspect.link)
        };
        let stirred = simulator.stirred().iter();
        next_blamed = stirred.map(|&latch| (latch, blame(latches[latch].next, variable_of(latch)))).collect();
        while let Some(&(_, target)) = asked.next_if(|&&(after, _)| after == scan) {
            let changed = model.targets[target].bits.iter().find(|&&bit| simulator.has_changed(bit));
            chains.ends.push(changed.and_then(|&bit| blame(bit, model.targets[target].variable)));
        }
    }
    chains.without_idle_links()
}

impl Chains {
    /// Keeps only the links that lead to an end.
    fn without_idle_links(self) -> Chains {
        let mut is_needed = vec![false; self.links.len()];
        self.ends.iter().flatten().for_each(|&end| is_needed[end] = true);
        for (index, link) in self.links.iter().enumerate().rev() {
            if let Some(earlier) = link.earlier {
                is_needed[earlier] |= is_needed[index];
            }
        }
        let (mut links, mut positions) = (Vec::new(), Vec::new());
        for (link, is_needed) in self.links.into_iter().zip(is_needed) {
            positions.push(links.len());
            links.extend(is_needed.then(|| Link { earlier: link.earlier.map(|earlier| positions[earlier]), ..link }));
        }
        Chains { links, ends: self.ends.into_iter().map(|end| end.map(|end| positions[end])).collect() }
    }
}

/// A link that may be to blame.
#[derive(Clone, Copy)]
struct Suspect {
    link: usize,
    variable: Option<VariableId>,
}

/// Up to two, of different variables.
type Suspects = [Option<Suspect>; 2];

/// Follows changed gates from `root` down to latches.
fn suspects(model: &Model, simulator: &Simulator<'_>, root: Node, known: &mut FxHashMap<Node, Suspects>) -> Suspects {
    let (dag, mut waiting) = (model.circuit.dag(), vec![root.positive()]);
    while let Some(&node) = waiting.last() {
        if known.contains_key(&node) {
            waiting.pop();
            continue;
        }
        let operands = match dag.gate(node) {
            Gate::And(a, b) | Gate::Xor(a, b) => &[a, b][..],
            Gate::Mux(a, b, c) => &[a, if simulator.values().bit(a, 0) { b } else { c }][..],
            Gate::Result { application, .. } => dag.applications()[application as usize].arguments(),
            Gate::False | Gate::Leaf(_) => &[][..],
        };
        let changed = operands.iter().map(|operand| operand.positive()).filter(|&it| simulator.has_changed(it));
        let before = waiting.len();
        waiting.extend(changed.clone().filter(|operand| !known.contains_key(operand)));
        if waiting.len() == before {
            let mut all = changed.flat_map(|operand| known[&operand]).flatten();
            let first = all.next();
            let second = all.find(|other| first.is_some_and(|first| first.variable != other.variable));
            known.insert(node, [first, second]);
        }
    }
    known[&root.positive()]
}
