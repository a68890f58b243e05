//! The circuit in which races are sought, and the values in it that are watched from scan to scan.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use aplc::{Cell, Machine, Program, Role, VariableId};
use aplctrans_transfer_sets::{
    Automaton, Circuit, ComposeError, Latch, Leaf, Node, NodeMap, Options, Origin, StartStates, TimerModel,
};

use super::wiring::Wiring;
use super::words::{LatchedWord, Owner};

/// A scan that can stand still and does not halt, cut down to what the program's variables depend on.
#[derive(Debug)]
pub(super) struct Model {
    pub(super) automaton: Automaton,
    pub(super) circuit: Circuit,
    /// The listed variables that the program writes, in their order, and then the rest of the state.
    pub(super) targets: Vec<Target>,
    pub(super) words: Vec<LatchedWord>,
    pub(super) wiring: Wiring,
    /// The input that stops time and the panels.
    pub(super) still: Node,
    /// A real processor has faulted by the end of this scan. No run counts from there on.
    pub(super) halted: Node,
    /// The cone of that, once it is needed.
    halting: OnceLock<Vec<Node>>,
    /// The options as the user gave them.
    pub(super) options: Options,
}

/// Some bits that settle together.
#[derive(Debug)]
pub(super) struct Target {
    /// The variable, unless this is state that no list shows.
    pub(super) variable: Option<VariableId>,
    /// Their values when a scan ends.
    pub(super) bits: Vec<Node>,
}

impl Model {
    pub(super) fn new(program: Arc<Program>, given: &Options) -> Result<Model, ComposeError> {
        let (mut options, halts) = (given.clone(), given.halts_on_fault);
        (options.can_stand_still, options.halts_on_fault, options.timers) = (true, false, TimerModel::Exact);
        let mut automaton = Automaton::compose(Arc::clone(&program), &options)?;

        let faults = program.cell_ids().filter(|&cell| halts && program.cell_roles(cell).has(Role::Fault));
        let faults: Vec<Node> =
            faults.flat_map(|cell| [automaton.cell_at_start(cell), automaton.cell_at_end(cell)]).flatten().collect();
        let mut roots = vec![automaton.still(), automaton.circuit_mut().dag_mut().any(faults)];
        let variables: Vec<VariableId> = program.variable_ids().filter(|&id| can_race(&program, id)).collect();
        let at_end = |&cell: &Cell| automaton.cell_at_end(cell).filter(|_| !is_first_scan(&program, cell));
        let cells = variables.iter().flat_map(|&variable| program.cells(variable));
        roots.extend(cells.map(|cell| at_end(cell).unwrap_or(Node::FALSE)));
        // A witness can only give a repeated result the value of its source, so the source has to stay.
        roots.extend(automaton.circuit().inputs().iter().filter_map(|input| match input.origin {
            Origin::Repeat(source, _) => automaton.cell_at_start(source),
            _ => None,
        }));

        let circuit = automaton.reduce(&mut roots);
        let mut bits = roots[2..].iter().copied();
        let target = |variable| Target {
            variable: Some(variable),
            bits: bits.by_ref().take(program.cells(variable).len()).collect(),
        };
        let mut targets: Vec<Target> = variables.into_iter().map(target).collect();
        targets.extend(hidden_state(&automaton, &circuit, &targets));
        let (words, wiring) = (LatchedWord::all_of(&program, &circuit), Wiring::of(&circuit, &targets));
        Ok(Model {
            automaton,
            circuit,
            targets,
            words,
            wiring,
            still: roots[0],
            halted: roots[1],
            halting: OnceLock::new(),
            options: given.clone(),
        })
    }

    pub(super) fn program(&self) -> &Arc<Program> {
        self.automaton.program()
    }

    /// A machine at the start, which notices faults if they end a run.
    pub(super) fn machine(&self) -> Machine<'_> {
        let machine = Machine::new(self.program(), self.options.start.memory());
        if self.options.halts_on_fault { machine } else { machine.ignoring_faults() }
    }

    pub(super) fn starts_anywhere(&self) -> bool {
        self.options.start == StartStates::Any
    }

    /// Whether a run may have scans without time between them before its inputs are held.
    pub(super) fn time_can_stand_still(&self) -> bool {
        self.options.scan_time.is_none_or(|bounds| bounds.shortest_ms() == 0)
    }

    /// What holds in each scan up to the first held one.
    pub(super) fn moving(&self) -> Node {
        if self.time_can_stand_still() { Node::TRUE } else { !self.still }
    }

    /// What a latch, or its negation, is after a scan.
    pub(super) fn next(&self, node: Node) -> Node {
        self.latch(node).map_or(node, |latch| latch.next.negated_if(node.is_negated()))
    }

    /// Whether all of some latches and negated latches can be true at the start.
    pub(super) fn may_start_in(&self, cube: &[Node]) -> bool {
        cube.iter().all(|&node| self.latch(node).and_then(|latch| latch.initial) != Some(node.is_negated()))
    }

    fn latch(&self, node: Node) -> Option<&Latch> {
        let Leaf::Latch(index) = self.circuit.leaf(node)? else { return None };
        Some(&self.circuit.latches()[index])
    }

    /// Whether a target is a bit that faults the processor if a scan leaves it on.
    pub(super) fn is_trap(&self, target: usize) -> bool {
        let roles = self.targets[target].variable.map(|variable| self.program().variable(variable).roles());
        self.options.halts_on_fault && roles.is_some_and(|roles| roles.has(Role::Trap) || roles.has(Role::Fault))
    }

    /// Whether a scan can fault because of what it leaves in a target.
    pub(super) fn bears_on_halting(&self, target: usize) -> bool {
        let cone = self.halting.get_or_init(|| self.circuit.dag().cone([self.halted]));
        self.targets[target].bits.iter().any(|bit| cone.binary_search(&bit.positive()).is_ok())
    }

    /// The targets that are variables, in order.
    pub(super) fn variables(&self) -> impl Iterator<Item = (usize, VariableId)> {
        self.targets.iter().map_while(|target| target.variable).enumerate()
    }

    /// The latches of a target that is a word.
    pub(super) fn word_of(&self, target: usize) -> Option<&LatchedWord> {
        let owner = Owner::Variable(self.targets[target].variable?);
        Some(&self.words[self.words.binary_search_by_key(&owner, |word| word.owner).ok()?])
    }

    /// The number of gates.
    pub(super) fn size(&self) -> usize {
        self.circuit.dag().size()
    }

    /// The target of a variable.
    pub(super) fn target_of(&self, variable: VariableId) -> Option<usize> {
        let position = self.targets.partition_point(|target| target.variable.is_some_and(|other| other < variable));
        (self.targets.get(position)?.variable == Some(variable)).then_some(position)
    }
}

fn can_race(program: &Program, variable: VariableId) -> bool {
    let is_written = |&cell: &Cell| program.cell_usage(cell).is_written() && !is_first_scan(program, cell);
    program.is_listed(variable) && program.cells(variable).iter().any(is_written)
}

fn is_first_scan(program: &Program, cell: Cell) -> bool {
    program.cell_roles(cell).has(Role::FirstScan)
}

/// The latches that no listed variable shows, word by word and timer by timer.
fn hidden_state(automaton: &Automaton, circuit: &Circuit, listed: &[Target]) -> Vec<Target> {
    let mut shown = NodeMap::new();
    listed.iter().flat_map(|target| &target.bits).for_each(|&bit| _ = shown.insert(bit, ()));
    let mut words: BTreeMap<Option<VariableId>, Vec<Node>> = BTreeMap::new();
    for latch in circuit.latches().iter().filter(|latch| shown.get(latch.next).is_none()) {
        words.entry(automaton.variable_of(latch.origin)).or_default().push(latch.next);
    }
    words.into_values().map(|bits| Target { variable: None, bits }).collect()
}
