//! A witness for people: a table of its scans, the rungs behind its last step, and what it takes on trust.

use std::ops::Range;

use aplc::{Expr, Instruction, Program, Target, Type, VariableId};
use aplctrans_analysis::{Cause, Evidence, Reliance, Signal, Story};

use crate::overview::place;
use crate::{Recording, Styled, Tone, value_as_text};

pub(crate) const INDENT: &str = "    ";
const SCANS_IN_A_BLOCK: usize = 12;
/// Of a longer run, the middle is left out.
const MOST_SCANS: usize = 4 * SCANS_IN_A_BLOCK;
/// More inputs than this that stay 0 are named in a sentence.
const MOST_IDLE_ROWS: usize = 3;
const MOST_NAMED: usize = 8;

/// The story of a witness, and what it relies on.
pub fn evidence_as_text(program: &Program, evidence: &Evidence) -> Styled {
    let mut text = story_as_text(program, &evidence.story);
    for sentence in reliances_as_text(program, &evidence.reliances) {
        text.plain(INDENT).add(Tone::Doubtful, sentence).line("");
    }
    text
}

/// An indented table with a column for each scan and a row for each signal, and a line for each cause.
pub fn story_as_text(program: &Program, story: &Story) -> Styled {
    let is_idle = |signal: &&Signal| signal.is_given && !signal.is_subject && signal.values.iter().all(|&it| it == 0);
    let (mut idle, mut rows): (Vec<&Signal>, Vec<&Signal>) = story.signals.iter().partition(is_idle);
    if idle.len() <= MOST_IDLE_ROWS {
        (idle, rows) = (Vec::new(), story.signals.iter().collect());
    }
    let scans = story.elapsed_ms.len();
    let blocks = match scans {
        0..=MOST_SCANS => (0..scans).step_by(SCANS_IN_A_BLOCK).map(|at| at..scans.min(at + SCANS_IN_A_BLOCK)).collect(),
        _ => vec![0..SCANS_IN_A_BLOCK / 2, scans - SCANS_IN_A_BLOCK / 2..scans],
    };

    let mut text = Styled::new();
    for block in blocks {
        if scans > MOST_SCANS && block.start > 0 {
            let left_out = scans - SCANS_IN_A_BLOCK;
            text.add(Tone::Faint, format_args!("{INDENT}... {left_out} scans, which --witness writes out ...\n"));
        } else if block.start > 0 {
            text.line("");
        }
        text.append(table(program, story, &rows, block));
    }
    if !idle.is_empty() {
        let names = some_of(idle.iter().map(|signal| name(program, signal.variable).to_owned()).collect());
        text.add(Tone::Faint, format_args!("{INDENT}These stay 0: {names}.\n"));
    }
    for cause in &story.causes {
        text.plain(format_args!("{INDENT}scan {}: ", cause.scan)).append(cause_as_text(program, cause)).line("");
    }
    if let Some(scan) = story.faulted_in {
        text.plain(INDENT).add(Tone::Bad, format_args!("The processor halts after scan {scan}.")).line("");
    }
    text
}

/// The signals of a story for a waveform viewer.
pub fn story_as_vcd(program: &Program, story: &Story) -> String {
    // Where a variable is there twice, the later one is what the scans left.
    let last = |variable| story.signals.iter().rfind(|signal| signal.variable == variable);
    let signals = story.signals.iter().filter(|&signal| last(signal.variable) == Some(signal));
    let mut recording = Recording::new(program, signals.map(|it| (name(program, it.variable).to_owned(), it.variable)));
    for (scan, &elapsed_ms) in story.elapsed_ms.iter().enumerate() {
        recording.record_with(elapsed_ms, |variable| last(variable).map_or(0, |signal| signal.values[scan]));
    }
    recording.to_vcd()
}

/// A sentence for each kind of thing that a witness relies on.
pub(crate) fn reliances_as_text(program: &Program, reliances: &[Reliance]) -> Vec<String> {
    let named = |is_of_kind: fn(&&Reliance) -> bool| {
        Vec::from_iter(reliances.iter().filter(is_of_kind).map(|&it| reliance_as_text(program, it)))
    };
    let sentences = [
        (
            named(|it| matches!(it, Reliance::ChosenResult(_) | Reliance::ChosenValue(_))),
            "This run chooses values that are not modelled, and that the real ones may never take, for",
        ),
        (
            named(|it| matches!(it, Reliance::ComputedResult(_))),
            "This run depends on float arithmetic, computed in single precision, in",
        ),
        (
            named(|it| matches!(it, Reliance::SkippedCount(_))),
            "This run skips scans that were proved to do nothing but count, by writing to",
        ),
    ];
    let sentences = sentences.into_iter().filter(|(things, _)| !things.is_empty());
    sentences.map(|(things, opening)| format!("{opening} {}.", some_of(things))).collect()
}

/// The instruction and its place, or the variable.
pub(crate) fn reliance_as_text(program: &Program, reliance: Reliance) -> String {
    match reliance {
        Reliance::ChosenResult(index) | Reliance::ComputedResult(index) => {
            let approximation = &program.approximations()[index];
            format!("{} ({})", approximation.mnemonic, place(program, approximation.rung))
        }
        Reliance::ChosenValue(variable) | Reliance::SkippedCount(variable) => name(program, variable).to_owned(),
        _ => "an approximated instruction".to_owned(),
    }
}

/// The first few of a list, with commas between them, and how many more there are.
pub(crate) fn some_of(mut things: Vec<String>) -> String {
    things.dedup();
    let shown = things[..things.len().min(MOST_NAMED)].join(", ");
    if things.len() > MOST_NAMED { format!("{shown} and {} more", things.len() - MOST_NAMED) } else { shown }
}

fn table(program: &Program, story: &Story, signals: &[&Signal], scans: Range<usize>) -> Styled {
    let heading = |label: &str, cell: &dyn Fn(usize) -> String| {
        (Tone::Faint, label.to_owned(), scans.clone().map(|scan| (Tone::Faint, cell(scan))).collect::<Vec<_>>())
    };
    let mut rows = vec![heading("scan", &|scan| (scan + 1).to_string())];
    if story.elapsed_ms.iter().any(|&ms| ms > 0) {
        rows.push(heading("after", &|scan| duration(story.elapsed_ms[scan])));
    }
    for signal in signals {
        let cell = |scan: usize| {
            let is_new = signal.values[scan] != scan.checked_sub(1).map_or(0, |before| signal.values[before]);
            let value = value_as_text(program.variable(signal.variable).ty(), signal.values[scan]);
            (if is_new { Tone::Heading } else { Tone::Plain }, value)
        };
        let label = format!("{} {}", if signal.is_given { '>' } else { ' ' }, name(program, signal.variable));
        rows.push((Tone::Name, label, scans.clone().map(cell).collect()));
    }

    let label_width = rows.iter().map(|(_, label, _)| label.chars().count()).max().unwrap_or(0);
    let width = |column: usize| rows.iter().map(|(.., cells)| cells[column].1.len()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..scans.len()).map(width).collect();
    let mut text = Styled::new();
    for (tone, label, cells) in &rows {
        text.plain(INDENT).add(*tone, format_args!("{label:label_width$}"));
        for ((tone, cell), width) in cells.iter().zip(&widths) {
            text.add(*tone, format_args!("  {cell:>width$}"));
        }
        text.line("");
    }
    text
}

pub(crate) fn cause_as_text(program: &Program, cause: &Cause) -> Styled {
    let ty = program.variable(cause.variable).ty();
    let value = match (ty, cause.value) {
        (Type::Bit, 0) => "off".to_owned(),
        (Type::Bit, _) => "on".to_owned(),
        _ => format!("{} {}", if cause.is_change { "to" } else { "at" }, value_as_text(ty, cause.value)),
    };
    let verb = match (cause.is_change, ty) {
        (false, _) => "leaves",
        (true, Type::Bit) => "turns",
        (true, _) => "sets",
    };
    let mut text = Styled::new();
    let outside_rungs = || if is_linked(program, cause.variable) { "a link" } else { "the processor" }.to_owned();
    text.plain(cause.rung.map_or_else(outside_rungs, |rung| program.place(rung).to_string()));
    text.plain(format_args!(" {verb} ")).add(Tone::Name, name(program, cause.variable)).plain(format_args!(" {value}"));
    text
}

/// Whether a system copies what one of its links has noted into a variable.
fn is_linked(program: &Program, variable: VariableId) -> bool {
    program.statements().iter().any(|statement| {
        let Instruction::Let(assignment) = statement else { return false };
        matches!(assignment.target, Target::Variable(target) if target == variable)
            && matches!(assignment.value, Expr::Variable(source) if program.variable(source).name().starts_with("@link"))
    })
}

pub(crate) fn name(program: &Program, variable: VariableId) -> &str {
    program.variable(variable).familiar_name()
}

pub(crate) fn duration(ms: u32) -> String {
    match ms {
        0..1000 => format!("{ms}ms"),
        120_000.. if ms.is_multiple_of(60_000) => format!("{}min", ms / 60_000),
        _ => format!("{}s", f64::from(ms) / 1000.0),
    }
}
