//! The claims of one attempt at a proof: that the goal is out of reach, and that no run comes into certain cubes.
//!
//! A claim is *backed* once a solver has shown that it cannot be the first to fail, if some conjectures hold. When every
//! claim is backed by others that are, they all hold by induction.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};

use aplctrans_transfer_sets::Node;

use super::seen::Cube;

/// Claims are numbered as they are made.
pub(super) type ClaimId = usize;
pub(super) const GOAL: ClaimId = 0;

pub(super) struct Claim {
    /// The states that it rules out, and the cube that those were widened from. The goal has neither.
    pub(super) cube: Cube,
    pub(super) whole: Cube,
    /// Whether the state before a scan is outside the cube.
    pub(super) holds: Node,
    /// A scan in which all of these are true breaks the claim.
    pub(super) breaks: Vec<Node>,
    /// Such a scan is first sought from a state that was seen near this cube.
    pub(super) near: Cube,
    /// How often a scan that was to break it has not.
    pub(super) failures: u8,
    /// The conjectures that back it, or so far those that were made for its sake.
    rests_on: Vec<ClaimId>,
    is_backed: bool,
}

impl Claim {
    pub(super) fn new(cube: Cube, whole: Cube, holds: Node, breaks: Vec<Node>) -> Claim {
        Claim { near: cube.clone(), cube, whole, holds, breaks, failures: 0, rests_on: Vec::new(), is_backed: false }
    }
}

pub(super) struct Conjectures {
    claims: BTreeMap<ClaimId, Claim>,
    made: usize,
    last_turn: ClaimId,
}

impl Conjectures {
    pub(super) fn new(goal: Node) -> Conjectures {
        let goal = Claim::new(Cube::new(), Cube::new(), Node::TRUE, vec![goal]);
        Conjectures { claims: BTreeMap::from([(GOAL, goal)]), made: 1, last_turn: GOAL }
    }

    /// Whether only scans count against a conjecture that a running processor can take. That brings much of the circuit
    /// into the question, so it waits until a scan has failed.
    pub(super) fn is_strict(&self, id: ClaimId) -> bool {
        id != GOAL && self[id].failures > 0
    }

    /// The claims but the goal.
    pub(super) fn iter(&self) -> impl Iterator<Item = (ClaimId, &Claim)> {
        self.claims.range(GOAL + 1..).map(|(&id, claim)| (id, claim))
    }

    /// The next claim that is not backed. They take turns.
    pub(super) fn next_open(&mut self) -> Option<ClaimId> {
        let mut in_turn = self.claims.range(self.last_turn + 1..).chain(self.claims.range(..=self.last_turn));
        self.last_turn = *in_turn.find(|(_, claim)| !claim.is_backed)?.0;
        Some(self.last_turn)
    }

    /// Adds a conjecture for the sake of claim `served`.
    pub(super) fn add(&mut self, served: ClaimId, claim: Claim) {
        let id = self.made;
        self.made += 1;
        self.claims.insert(id, claim);
        self[served].rests_on.push(id);
    }

    pub(super) fn back(&mut self, id: ClaimId, rests_on: Vec<ClaimId>) {
        (self[id].rests_on, self[id].is_backed) = (rests_on, true);
        self.drop_needless();
    }

    /// Drops conjectures that a run has shown to be wrong, and opens the claims that they backed.
    pub(super) fn refute(&mut self, wrong: &[ClaimId]) {
        self.claims.retain(|id, _| !wrong.contains(id));
        for claim in self.claims.values_mut() {
            claim.is_backed &= claim.rests_on.iter().all(|id| !wrong.contains(id));
            claim.rests_on.retain(|id| !wrong.contains(id));
        }
        self.drop_needless();
    }

    /// Takes out the conjectures that hold by induction.
    pub(super) fn take_proved(&mut self) -> Vec<Claim> {
        let mut proved: BTreeSet<ClaimId> =
            self.iter().filter(|(_, claim)| claim.is_backed).map(|(id, _)| id).collect();
        while let Some(&id) = proved.iter().find(|id| self.claims[id].rests_on.iter().any(|id| !proved.contains(id))) {
            proved.remove(&id);
        }
        self.claims.values_mut().for_each(|claim| claim.rests_on.retain(|id| !proved.contains(id)));
        proved.iter().filter_map(|id| self.claims.remove(id)).collect()
    }

    /// Keeps only what the goal rests on.
    fn drop_needless(&mut self) {
        let (mut is_needed, mut waiting) = (vec![false; self.made], vec![GOAL]);
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut is_needed[id], true) {
                waiting.extend(&self.claims[&id].rests_on);
            }
        }
        self.claims.retain(|&id, _| is_needed[id]);
    }
}

impl Index<ClaimId> for Conjectures {
    type Output = Claim;

    fn index(&self, id: ClaimId) -> &Claim {
        &self.claims[&id]
    }
}

impl IndexMut<ClaimId> for Conjectures {
    fn index_mut(&mut self, id: ClaimId) -> &mut Claim {
        self.claims.get_mut(&id).expect("a claim is only dropped at the end of a turn")
    }
}
