//! `aplctrans races`.

use serde_json::json;

use crate::Workbench;

/// The lamp's rung stands above the one-shot that it reads.
const LATE_LAMP: &str = "SOR XIC B3:0/0 OTE O:2/0 EOR\nSOR XIC I:1/0 OSR B3:0/1 OTE B3:0/0 EOR\n";
/// `x` turns itself over only while `armed` is on, which nothing ever sets.
const NEVER_ARMED: &str = "INPUT go; LOAD armed.go; STORE armed;\nLOAD armed.!x; STORE x";

#[test]
fn a_late_read_names_its_rungs_and_the_move_that_mends_it() {
    let mended: String = LATE_LAMP.lines().rev().map(|rung| format!("{rung}\n")).collect();
    let bench = Workbench::with(&[("a.slc", LATE_LAMP), ("mended.slc", &mended)]);
    let text = bench.run(&["races", "a.slc"]).exits(1).stdout;
    for part in ["Output O:2.0/0 can change 2 scans late", "rung 0 reads B3:0/0 before rung 1", "just below rung 1"] {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
    assert_eq!(bench.run(&["races", "mended.slc", "--format", "json"]).exits(0).json()["order"], 1);
}

#[test]
fn json_lists_every_order_that_is_not_zero() {
    let report = Workbench::with(&[("a.slc", LATE_LAMP)]).run(&["races", "a.slc", "--format", "json"]).exits(1).json();
    let variables = report["variables"].as_array().unwrap().iter();
    let mut orders: Vec<String> = variables.map(|it| format!("{} {}", it["address"], it["order"])).collect();
    orders.sort();
    assert_eq!(orders, [r#""B3:0/0" 1"#, r#""O:2.0/0" 2"#]);
    assert_eq!((&report["schema"], &report["order"]), (&json!(1), &json!(2)));
    assert_eq!(report["causes"][0]["move"], json!({ "rung": "LAD 2, rung 0", "past": "LAD 2, rung 1" }));
}

#[test]
fn the_limit_decides_what_is_a_finding() {
    let bench = Workbench::with(&[("a.slc", LATE_LAMP)]);
    bench.run(&["races", "a.slc", "--max-order", "2"]).exits(0);
    assert!(bench.run(&["races", "a.slc", "--max-order", "0"]).exits(1).stdout.contains("B3:0/0"));
    bench.run(&["races", "a.slc", "--max-order", "many"]).is_refused_with(&["--max-order", "many"]);
}

#[test]
fn a_race_that_power_up_cannot_lead_to_shows_only_from_any_state() {
    let bench = Workbench::with(&[("a.aplc", NEVER_ARMED)]);
    assert_eq!(bench.run(&["races", "a.aplc", "--format", "json"]).exits(0).json()["order"], 0);
    let report = bench.run(&["races", "a.aplc", "--start", "any", "--format", "json"]).exits(1).json();
    assert_eq!((&report["order"], &report["causes"][0]["period"]), (&json!("never"), &json!(2)));
}

#[test]
fn what_the_budget_leaves_open_is_undecided_and_not_passed() {
    let bench = Workbench::with(&[("a.aplc", "INPUT go; LOAD go + m; STORE m")]);
    let report = bench.run(&["races", "a.aplc", "--effort", "1e-9", "--format", "json"]).exits(3).json();
    assert_eq!((&report["order"], &report["at_least"]), (&json!("unknown"), &json!(0)));
}

#[test]
fn simulate_replays_a_witness() {
    let bench = Workbench::with(&[("a.slc", LATE_LAMP)]);
    bench.run(&["races", "a.slc", "--witness", "runs"]).exits(1);
    let mut files = std::fs::read_dir(bench.path("runs")).unwrap().map(|entry| entry.unwrap().path());
    let witness = files.find(|path| path.extension().is_some_and(|extension| extension == "csv")).unwrap();
    let run = bench.run(&["simulate", "a.slc", "--inputs", witness.to_str().unwrap(), "--watch", "I:1/0,O:2/0"]);
    let rows: Vec<&str> = run.stdout.lines().filter_map(|row| Some(row.split_once(',')?.1)).collect();
    assert!(rows.ends_with(&["1,0", "1,1", "1,0"]), "{rows:?}");
}

#[test]
fn sarif_and_junit_carry_the_finding_with_its_place() {
    let bench = Workbench::with(&[("a.slc", LATE_LAMP)]);
    let sarif = bench.run(&["races", "a.slc", "--format", "sarif"]).exits(1).json();
    let result = &sarif["runs"][0]["results"][0];
    assert_eq!(result["ruleId"], "race");
    assert_eq!(result["locations"][0]["physicalLocation"]["region"]["startLine"], 1);
    let junit = bench.run(&["races", "a.slc", "--format", "junit"]).exits(1).stdout;
    assert!(junit.contains(r#"failures="1""#) && junit.contains("2 scans late"), "{junit}");
}

#[test]
fn a_saved_witness_that_skips_a_long_count_says_so_and_replays() {
    let program = "VAR a, b: INT16; LOAD tick; REDGE was; MOVE a := a + 1;
        LOAD {a == 1000}; STORE carry; MOVE a := 0; LOAD carry; MOVE b := b + 1;
        LOAD echo; STORE late;
        LOAD carry.{b == 1000}; STORE echo";
    let bench = Workbench::with(&[("a.aplc", program)]);
    let text = bench.run(&["races", "a.aplc", "--witness", "runs"]).exits(1).stdout;
    let words = Vec::from_iter(text.split_whitespace()).join(" ");
    assert!(words.contains("skips scans that were proved to do nothing but count, by writing to a, b."), "{text}");
    let run = bench.run(&["simulate", "a.aplc", "--inputs", "runs/race-1-late.csv", "--watch", "late,b"]).exits(0);
    let last_rows = Vec::from_iter(run.stdout.lines().rev().take(2).filter_map(|row| Some(row.split_once(',')?.1)));
    assert_eq!(last_rows, ["0,1000", "1,1000"]);
}
