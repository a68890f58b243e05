//! Race orders against exhaustive search on the machine and against known results, and their witnesses and causes.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use aplc::{Machine, Program, Role, Start, Step, VariableId};
use aplctrans_analysis::{Budget, Order, RaceKind, Races, Reliance};
use aplctrans_testing::{
    Features, every_start, every_step, explore, field_programs, free_inputs, import_file, shared_file,
};
use aplctrans_transfer_sets::{Options, ScanTime, StartStates};

fn from(start: StartStates) -> Options {
    let mut options = Options::default();
    options.start = start;
    options
}

fn find(program: Program, options: &Options, max_order: u32) -> Races {
    Races::find(Arc::new(program), options, max_order, &Budget::default()).unwrap()
}

fn races_of(text: &str) -> Races {
    find(aplc::parse(text).unwrap(), &Options::default(), 1)
}

fn orders(races: &Races) -> BTreeMap<&str, Order> {
    races.variables().iter().map(|it| (races.program().variable(it.variable).name(), it.order)).collect()
}

/// The orders that are not 0, by the definition: holds each step in each state until a state comes again, or
/// the processor faults.
fn exhaustive_orders<'p>(program: &'p Program, start: StartStates, gaps_ms: &[u32]) -> BTreeMap<&'p str, Order> {
    let inputs = free_inputs(program);
    let is_written = |&id: &VariableId| program.usage(id).is_written() && !inputs.contains(&id);
    let written: Vec<VariableId> = program.variable_ids().filter(is_written).collect();
    let steps = every_step(program, &inputs, gaps_ms);
    let states: Vec<Machine<'p>> = match start {
        StartStates::Any => every_start(program, &written),
        _ => {
            let start = [(Machine::new(program, Start::Zero), ())];
            explore(start, &steps, |(), _, _| true).into_iter().map(|state| state.machine).collect()
        }
    };
    let listed: Vec<VariableId> = written.into_iter().filter(|&id| program.is_listed(id)).collect();
    let mut greatest = vec![0; listed.len()];
    for (state, step) in states.iter().flat_map(|state| steps.iter().map(move |step| (state, step))) {
        let (mut machine, mut held) = (state.clone(), step.clone());
        let (mut scan_of, mut history) = (HashMap::new(), Vec::new());
        let cycle_start = loop {
            machine.scan(&held).unwrap();
            if machine.has_faulted() {
                break usize::MAX;
            }
            held.elapsed_ms = 0;
            history.push(listed.iter().map(|&id| machine.read(id)).collect::<Vec<i64>>());
            if let Some(scan) = scan_of.insert(machine.memory().clone(), history.len()) {
                break scan;
            }
        };
        for (index, greatest) in greatest.iter_mut().enumerate() {
            let last = (1..history.len()).rfind(|&scan| history[scan - 1][index] != history[scan][index]);
            *greatest = last.map_or(0, |last| if last >= cycle_start { u32::MAX } else { last as u32 }).max(*greatest);
        }
    }
    let order = |greatest| if greatest == u32::MAX { Order::Never } else { Order::Exactly(greatest) };
    let racing = listed.into_iter().zip(greatest).filter(|&(_, greatest)| greatest > 0);
    racing.map(|(id, greatest)| (program.variable(id).name(), order(greatest))).collect()
}

/// Replays a variable's witness, which must hold its inputs and change the variable as late as its order says.
fn assert_witness_replays(races: &Races, variable: VariableId, order: Order) {
    let (program, name) = (races.program(), races.program().variable(variable).name());
    let witness = races.witness(variable).unwrap_or_else(|| panic!("{name} has no witness"));
    let steps = &witness.evidence.trace.steps;
    let mut machine = Machine::new(program, Start::Zero);
    let inputs: Vec<VariableId> =
        program.variable_ids().filter(|&id| program.variable(id).roles().has(Role::Input)).collect();
    let run = |step: &Step| {
        machine.scan(step).unwrap();
        assert!(!machine.has_faulted(), "the witness of {name} faults");
        (machine.read(variable), inputs.iter().map(|&input| machine.observe(input)).collect::<Vec<i64>>())
    };
    let held = steps.iter().map(run).collect::<Vec<_>>().split_off(witness.held_from - 1);
    assert!(held.iter().all(|(_, inputs)| *inputs == held[0].1), "the witness of {name} changes an input");
    assert!(steps[witness.held_from..].iter().all(|step| step.elapsed_ms == 0));
    assert_ne!(held[held.len() - 2].0, held[held.len() - 1].0, "{name} does not change");
    if let Order::Exactly(shown) | Order::Unknown { at_least: shown, .. } = order {
        assert_eq!(held.len(), shown as usize + 1, "{name}");
    }
}

fn assert_agreement(features: &Features, seeds: u64, options: &Options, gaps_ms: &[u32]) {
    assert_agreement_on((0..seeds).map(|seed| features.text(seed)), options, gaps_ms);
}

fn assert_agreement_on(texts: impl Iterator<Item = String>, options: &Options, gaps_ms: &[u32]) {
    let mut kinds_seen = [false; 3];
    for text in texts {
        let races = find(aplc::parse(&text).unwrap(), options, 0);
        let expected = exhaustive_orders(races.program(), options.start, gaps_ms);
        assert_eq!(orders(&races), expected, "{text}");
        let explained: usize = races.causes().iter().map(|cause| cause.variables.len()).sum();
        assert_eq!(explained, expected.len(), "{text}");
        for variable in races.variables() {
            assert_witness_replays(&races, variable.variable, variable.order);
            kinds_seen[usize::from(variable.order.exceeds(1)) + usize::from(variable.order == Order::Never)] = true;
        }
    }
    assert_eq!(kinds_seen, [true; 3], "pulses, delays and oscillators were all among the programs");
}

#[test]
fn orders_of_bit_logic_agree_with_exhaustive_search() {
    let features = Features { bits: 6, statements: 30, ..Features::default() };
    assert_agreement(&features, 150, &from(StartStates::Zero), &[0]);
    assert_agreement(&features, 150, &from(StartStates::Any), &[0]);
}

#[test]
fn orders_of_words_and_loops_agree_with_exhaustive_search() {
    let features = Features { bits: 3, words: 2, statements: 25, loops: true, ..Features::default() };
    assert_agreement(&features, 60, &from(StartStates::Zero), &[0]);
    assert_agreement(&Features { loops: false, ..features }, 60, &from(StartStates::Any), &[0]);
}

#[test]
fn orders_with_timers_agree_with_exhaustive_search() {
    // A timer that is skipped saves up time without end, and exhaustive search would not get through its states.
    let features = Features { timers: 1, statements: 25, routines: 0, jumps: false, ..Features::default() };
    for (shortest, longest) in [(0, 2), (1, 1)] {
        let mut options = Options::default();
        options.scan_time = Some(ScanTime::between(shortest, longest));
        assert_agreement(&features, 30, &options, &Vec::from_iter(shortest..=longest));
    }
}

#[test]
fn orders_of_programs_without_inputs_agree_with_exhaustive_search() {
    let features = Features { inputs: 0, bits: 6, words: 2, statements: 30, ..Features::default() };
    assert_agreement(&features, 150, &from(StartStates::Zero), &[0]);
}

#[test]
fn orders_of_programs_that_can_fault_agree_with_exhaustive_search() {
    let features = Features { bits: 7, statements: 35, ..Features::default() };
    let text = |seed| {
        format!("FAULT halt; LOAD b{}.!b{}.b{}; SET halt;\n{}", seed % 7, seed % 5, seed % 3, features.text(seed))
    };
    assert_agreement_on((0..400).map(text), &from(StartStates::Zero), &[0]);
}

#[test]
fn witnesses_replay_with_all_that_the_language_has() {
    let budget = Budget::default().divided_by(100);
    for seed in 0..20 {
        let races = Races::find(Features::all().program(seed).into(), &Options::default(), 1, &budget).unwrap();
        for foremost in races.causes().iter().map(|cause| cause.foremost()) {
            assert_witness_replays(&races, foremost.variable, foremost.order);
        }
    }
}

#[test]
fn a_race_that_no_random_run_meets_is_found_by_a_solver() {
    let races = races_of(
        "VAR code, key: INT16; INPUT code;
         LOAD b; STORE c;
         LOAD a; STORE b;
         LOAD {key * 3 == 7035}.{code - key == 4321}; STORE a;
         LET key := code",
    );
    assert_eq!(orders(&races)["c"], Order::Exactly(3));
}

#[test]
fn a_scan_counter_runs_on_and_takes_its_readers_with_it() {
    let races = races_of(
        "VAR n: INT16; LOAD on.{n < 32767}; MOVE n := n + 1;\nLOAD {n > 500}; STORE late;\nLOAD on; STORE lamp",
    );
    assert_eq!(orders(&races), BTreeMap::from([("n", Order::Never), ("late", Order::Never)]));
    let [cause] = races.causes() else { panic!("{:?}", races.causes()) };
    assert_eq!(cause.kind, RaceKind::Counter);
}

#[test]
fn a_counter_that_stops_at_a_threshold_has_an_order() {
    let races = races_of("VAR n: INT16; LOAD on.{n < 50}; MOVE n := n + 1");
    assert_eq!(orders(&races), BTreeMap::from([("n", Order::Exactly(49))]));
}

#[test]
fn a_sum_that_overflows_between_two_values_runs_on() {
    let races = races_of(
        "VAR n: INT16; FAULT halt; LOAD on.{n + 7 > 32767}; SET halt;\nLOAD on.{n + 7 <= 32767}; MOVE n := n + 7",
    );
    assert_eq!(orders(&races), BTreeMap::from([("n", Order::Never)]));
}

#[test]
fn what_only_goes_along_with_a_loop_is_not_a_cause_of_its_own() {
    let races = races_of("LOAD x.(!y + a); STORE y;\nLOAD !x; STORE x");
    let [cause] = races.causes() else { panic!("{:?}", races.causes()) };
    assert_eq!(cause.culprit.map(|read| read.variable), races.program().find("x"));
}

#[test]
fn an_output_bit_is_named_before_a_word_that_holds_it() {
    let races = races_of(
        "VAR card: INT8; VAR lamp: BIT AT card[0]; VAR copy: INT8; OUTPUT card; LOAD !lamp; STORE lamp;\nLET copy := card",
    );
    assert_eq!(Some(races.causes()[0].foremost().variable), races.program().find("lamp"));
}

#[test]
fn a_race_behind_a_long_count_is_found() {
    let races = races_of(
        "VAR n: INT16; LOAD b; STORE c;
         LOAD a; STORE b;
         LOAD push.!undo; REDGE was; MOVE n := n + 1;
         LOAD undo + {n > 40}; MOVE n := 0;
         LOAD {n == 40}; STORE a",
    );
    assert_eq!(orders(&races)["c"], Order::Exactly(2));
}

/// Counts pulses in three words of this many steps each, and gives a pulse when the last is full.
fn cascade(steps: u32, rest: &str) -> Races {
    races_of(&format!(
        "VAR a, b, c: INT16; LOAD tick; REDGE was; MOVE a := a + 1;
         LOAD {{a == {steps}}}; STORE first; MOVE a := 0; LOAD first; MOVE b := b + 1;
         LOAD {{b == {steps}}}; STORE second; MOVE b := 0; LOAD second; MOVE c := c + 1;
         LOAD {{c == {steps}}}; STORE third; MOVE c := 0; {rest}"
    ))
}

#[test]
fn a_race_after_a_billion_pulses_is_found_and_its_witness_says_what_it_skips() {
    let races = cascade(1_000, "LOAD echo; STORE late; LOAD third; STORE echo; LOAD {c > 1000}; REDGE m; STORE over");
    let pulses = ["first", "second", "third", "echo"].map(|name| (name, Order::Exactly(1)));
    let expected = BTreeMap::from_iter(pulses.into_iter().chain([("late", Order::Exactly(2))]));
    assert_eq!(orders(&races).into_iter().filter(|(name, _)| *name != "was").collect::<BTreeMap<_, _>>(), expected);
    let id = |name| races.program().find(name).unwrap();
    assert_witness_replays(&races, id("late"), Order::Exactly(2));
    let skipped = ["a", "b", "c"].map(|name| Reliance::SkippedCount(id(name)));
    assert_eq!(races.witness(id("late")).unwrap().evidence.reliances, skipped);
}

#[test]
fn a_witness_of_some_thousand_scans_skips_none() {
    let races = cascade(16, "");
    let id = |name| races.program().find(name).unwrap();
    assert_witness_replays(&races, id("third"), Order::Exactly(1));
    let evidence = races.witness(id("third")).unwrap().evidence;
    assert!(evidence.scans() >= 2 * 16 * 16 * 16 && evidence.reliances.is_empty());
    assert!(evidence.trace.steps.iter().flat_map(|step| &step.writes).all(|write| write.0 == id("tick")));
}

#[test]
fn a_race_behind_a_long_timer_is_found_when_scans_are_short() {
    let mut options = Options::default();
    options.scan_time = Some(ScanTime::between(5, 20));
    for (seconds, is_skipped) in [(30, false), (3_600, true)] {
        let text = format!(
            "VAR c: INT16; TIMER T: ON_DELAY 1000ms COUNT c RUNNING r DONE due;
             LOAD echo; STORE late; LOAD due; STORE echo; LOAD run; TIME T, {seconds}"
        );
        let races = find(aplc::parse(&text).unwrap(), &options, 1);
        assert_eq!(orders(&races)["late"], Order::Exactly(2));
        let id = |name| races.program().find(name).unwrap();
        assert_witness_replays(&races, id("late"), Order::Exactly(2));
        let witness = races.witness(id("late")).unwrap();
        let lead = &witness.evidence.trace.steps[..witness.held_from];
        assert!(lead.iter().all(|step| (5..=20).contains(&step.elapsed_ms)));
        assert_eq!(witness.evidence.reliances, Vec::from_iter(is_skipped.then(|| Reliance::SkippedCount(id("c")))));
    }
}

#[test]
fn a_table_that_is_filled_after_power_up_has_an_order_for_each_entry() {
    let entries = Vec::from_iter((0..300).map(|index| format!("e{index}"))).join(", ");
    let races = races_of(&format!(
        "VAR at, sample, {entries}: INT16; INPUT sample; TABLE log = {entries};
         LOAD {{at < 300}}; MOVE log[at] := sample; MOVE at := at + 1"
    ));
    let mut expected = BTreeMap::from_iter((1..300).map(|index| (format!("e{index}"), Order::Exactly(index))));
    expected.insert("at".to_owned(), Order::Exactly(299));
    assert_eq!(BTreeMap::from_iter(orders(&races).into_iter().map(|(name, order)| (name.to_owned(), order))), expected);
}

#[test]
fn a_loop_is_found_beside_a_count_that_outlasts_the_search() {
    let races = races_of("VAR n: INT32; LOAD !x; STORE x;\nLOAD {n < 100000000}; MOVE n := n + 1");
    assert_eq!(orders(&races)["x"], Order::Never);
    assert!(orders(&races)["n"].is_unknown());
    assert_eq!(races.causes()[0].kind, RaceKind::Oscillation { period: 2 });
}

#[test]
fn a_pulse_that_only_the_order_of_two_timers_rules_out_is_no_race() {
    let races = races_of(
        "VAR c, d: INT16; TIMER S: ON_DELAY 10ms COUNT c RUNNING r DONE short;
         TIMER L: ON_DELAY 10ms COUNT d RUNNING s DONE long;
         LOAD 1; TIME S, 700; LOAD run; TIME L, 900;
         LOAD long.!short; REDGE was; STORE pulse",
    );
    assert_eq!(orders(&races).get("pulse"), None);
}

#[test]
fn a_loop_through_several_rungs_is_one_cause_with_its_period() {
    let races = races_of("OUTPUT lamp; LOAD b; STORE c;\nLOAD a; STORE b;\nLOAD on.!c; STORE a;\nLOAD b; STORE lamp");
    let [cause] = races.causes() else { panic!("{:?}", races.causes()) };
    assert_eq!((cause.kind, cause.variables.len(), cause.reads.len()), (RaceKind::Oscillation { period: 4 }, 4, 2));
    assert_eq!(races.program().variable(cause.foremost().variable).name(), "lamp");
}

#[test]
fn a_one_shot_made_by_hand_is_not_blamed_and_not_moved() {
    let races = races_of("LOAD pulse; STORE out;\nLOAD x.!last; STORE pulse;\nLOAD x; STORE last");
    let [cause] = races.causes() else { panic!("{:?}", races.causes()) };
    assert_eq!(cause.culprit.map(|read| read.variable), races.program().find("pulse"));
    let remedy = cause.remedy.unwrap();
    assert_eq!((remedy.rung.index(), remedy.past.index()), (0, 1));
}

#[test]
fn a_move_that_only_shifts_the_race_is_not_suggested() {
    // Whichever of the two rungs comes first reads the other's pulse late.
    let races = races_of(
        "LOAD x; REDGE mx; STORE px; LOAD pb; STORE late_b; LOAD px; STORE pa_next;
         LOAD y; REDGE my; STORE pb; LOAD pa_next; STORE on_time",
    );
    assert_eq!(orders(&races)["late_b"], Order::Exactly(2));
    assert_eq!(races.causes()[0].remedy, None);
}

#[test]
fn without_work_nothing_false_is_claimed() {
    let features = Features { bits: 6, statements: 30, ..Features::default() };
    for (seed, work) in (0..60).zip([0, 300, 3_000].into_iter().cycle()) {
        let races = Races::find(features.program(seed).into(), &Options::default(), 1, &Budget::new(work)).unwrap();
        let found = orders(&races);
        for (name, exact) in exhaustive_orders(races.program(), StartStates::Zero, &[0]) {
            let is_within = |limit| {
                found[name].exceeds(limit) <= exact.exceeds(limit)
                    && exact.exceeds(limit) <= found[name].may_exceed(limit)
            };
            assert!((0..70).all(is_within), "seed {seed}: {name} is {exact:?}, not {:?}", found[name]);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_shared_cases_have_their_orders() {
    let [one, two, never] = [Order::Exactly(1), Order::Exactly(2), Order::Never];
    let cases: [(&str, &[(&str, Order)]); 7] = [
        ("mix-tank", &[("clredge", one), ("erru", one), ("errd", one)]),
        ("race-a", &[("x", never)]),
        ("race-b", &[("yedge", one)]),
        ("race-c", &[("yedge", one), ("q1", one), ("q2", two)]),
        ("race-d", &[("yedge", one)]),
        ("first-pass", &[("first", one)]),
        ("unreachable-race", &[("x", never)]),
    ];
    let races = |name: &str, start| {
        find(import_file(&shared_file(&format!("cases/{name}.aplc")), None).program, &from(start), 1)
    };
    for (name, expected) in cases {
        assert_eq!(orders(&races(name, StartStates::Any)), BTreeMap::from_iter(expected.iter().copied()), "{name}");
    }
    assert_eq!(races("unreachable-race", StartStates::Zero).order(), Order::Exactly(0));
}

#[test]
#[ignore = "needs ../shared"]
fn field_programs_reach_their_orders_and_their_witnesses_replay() {
    let (fields, mut open) = (field_programs(), Vec::new());
    for field in &fields {
        let races = find(import_file(&field.path, None).program, &Options::default(), 1);
        if let Some(below) = field.order_at_least.and_then(|order| order.checked_sub(1)) {
            assert!(races.order().exceeds(below), "{}: {:?}", field.name, races.order());
        }
        for foremost in races.causes().iter().map(|cause| cause.foremost()) {
            assert_witness_replays(&races, foremost.variable, foremost.order);
        }
        open.extend(races.variables().iter().any(|variable| variable.order.is_unknown()).then_some(&field.name));
    }
    assert!(20 * open.len() <= fields.len(), "more than 5% have an unknown order: {open:?}");
}

#[test]
fn a_small_budget_still_follows_a_counter_far_enough_to_see_it_run_on() {
    let program = aplc::parse("VAR n: INT32; LOAD x; MOVE n := n + 1").unwrap();
    let races = Races::find(program.into(), &Options::default(), 1, &Budget::new(20_000)).unwrap();
    assert_eq!(races.order(), Order::Never);
}
