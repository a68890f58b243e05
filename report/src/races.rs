//! The result of `races`: the program's order, the causes of the orders above the limit, and what is left open.

mod sentences;

use aplctrans_analysis::{Order, RaceCause, RaceKind, RaceWitness, Races, Reliance, StaleRead, VariableOrder};
use aplctrans_transfer_sets::StartStates;
use serde_json::{Value, json};

use crate::story::reliances_as_text;
use crate::wording::{named, some_of};
use crate::{Finding, Json, Overview, Report, Standing, Styled, Tone, count, evidence_as_text};

/// The races of one program.
#[derive(Clone, Copy, Debug)]
pub struct RaceReport<'r> {
    overview: &'r Overview,
    races: &'r Races,
    witnesses: &'r [Option<RaceWitness>],
}

const CODE: &str = "race";
const MOST_NAMED: usize = 6;
/// A longer witness is not shown as a table.
const LONGEST_TABLE: usize = 16;

/// An order as reports write it: a number, `never`, or `unknown` with its bounds.
pub fn order_as_text(order: Order) -> String {
    match order {
        Order::Exactly(order) => order.to_string(),
        Order::Never => "never".to_owned(),
        Order::Unknown { at_least, at_most: Some(at_most) } => format!("unknown, {at_least} to {at_most}"),
        Order::Unknown { at_least, at_most: None } => format!("unknown, at least {at_least}"),
    }
}

impl<'r> RaceReport<'r> {
    /// The causes whose witnesses the text has room for.
    pub const WITNESSES_SHOWN: usize = 3;

    /// A report without witnesses.
    pub fn new(overview: &'r Overview, races: &'r Races) -> RaceReport<'r> {
        RaceReport { overview, races, witnesses: &[] }
    }

    /// The same, with a witness for each of the first causes.
    #[must_use]
    pub fn with_witnesses(self, witnesses: &'r [Option<RaceWitness>]) -> RaceReport<'r> {
        RaceReport { witnesses, ..self }
    }

    /// The program's order, and what it means, as one sentence.
    pub(crate) fn verdict(&self) -> Styled {
        let (order, limit) = (self.races.order(), self.races.max_order());
        let tone = match self.standing() {
            Standing::Failed => Tone::Bad,
            Standing::Undecided => Tone::Doubtful,
            _ => Tone::Good,
        };
        let meaning = match order {
            Order::Exactly(0) => "everything settles in the scan that sees a change".to_owned(),
            Order::Exactly(1) if limit > 0 => "nothing lasts longer than a one-scan pulse".to_owned(),
            Order::Exactly(order) => format!("a change takes up to {} to settle", count(order as usize + 1, "scan")),
            Order::Never => "some values go on changing while the inputs stay the same".to_owned(),
            Order::Unknown { .. } => "the budget did not suffice to decide it".to_owned(),
        };
        let mut text = Styled::of(tone, format_args!("Race order {}", order_as_text(order)));
        text.plain(format_args!(": {meaning}."));
        text
    }

    /// A cause as whole lines: its headline after `label`, and its explanation indented below.
    pub(crate) fn cause_as_text(&self, label: &str, cause: &RaceCause) -> Styled {
        let (indent, mut headline) = (label.chars().count(), Styled::of(Tone::Plain, label));
        let mut text = headline.add(Tone::Heading, self.headline(cause)).wrapped(indent);
        for sentence in self.explanation(cause) {
            text.append(Styled::of(Tone::Plain, format_args!("{:indent$}{sentence}", "")).wrapped(indent));
        }
        text
    }

    /// What to say of the variables whose order may be above the limit, and was not seen to be.
    pub(crate) fn undecided(&self) -> Option<String> {
        let (program, limit) = (self.races.program(), self.races.max_order());
        let is_open = |variable: &&VariableOrder| variable.order.may_exceed(limit) && !variable.order.exceeds(limit);
        let mut open: Vec<&VariableOrder> = self.races.variables().iter().filter(is_open).collect();
        open.sort_by_key(|variable| !variable.is_output(program));
        let names = some_of(open.iter().map(|variable| named(program, variable.variable)), MOST_NAMED);
        (!open.is_empty()).then(|| {
            let variables = count(open.len(), "variable");
            format!("For {variables}, an order above {limit} was neither found nor ruled out: {names}.")
        })
    }

    /// The key `order`, with `at_least` if it is unknown.
    pub(crate) fn order_json(&self) -> Json {
        order_json(self.races.order())
    }

    fn standing(&self) -> Standing {
        match self.races.order() {
            order if order.exceeds(self.races.max_order()) => Standing::Failed,
            Order::Unknown { .. } => Standing::Undecided,
            _ => Standing::Passed,
        }
    }

    fn witness_as_text(&self, witness: &RaceWitness) -> Styled {
        let origin = match self.races.options().start {
            StartStates::Any => "From a state that the run chooses",
            _ => "From power-up",
        };
        let held = format!("    {origin}, with the inputs (>) held from scan {} on:\n", witness.held_from);
        let mut text = Styled::of(Tone::Faint, held);
        text.append(evidence_as_text(self.races.program(), &witness.evidence));
        text
    }

    /// What must be known of a witness that is not shown: the values that it chooses, and the scans that it skips.
    fn caveats(&self, witness: &RaceWitness) -> Styled {
        let mut reliances = witness.evidence.reliances.clone();
        reliances.retain(|reliance| !matches!(reliance, Reliance::ComputedResult(_)));
        let mut text = Styled::default();
        if !reliances.is_empty() {
            let length = count(witness.evidence.scans(), "scan");
            let sentences = reliances_as_text(self.races.program(), &reliances).join(" ");
            text.append(
                Styled::of(Tone::Doubtful, format_args!("    Its witness has {length}. {sentences}")).wrapped(4),
            );
        }
        text
    }

    /// What is said below the causes.
    fn closing_sentences(&self) -> Vec<(Tone, String)> {
        let (limit, mut sentences) = (self.races.max_order(), Vec::new());
        let is_harmless = |variable: &&VariableOrder| variable.order.exceeds(0) && !variable.order.may_exceed(limit);
        if let harmless @ 1.. = self.races.variables().iter().filter(is_harmless).count() {
            let what = match limit {
                1 => "Order 1, a pulse or a delay of one scan".to_owned(),
                _ => format!("Orders 1 to {limit}"),
            };
            sentences
                .push((Tone::Faint, format!("{what}: {}. `--max-order 0` lists all.", count(harmless, "variable"))));
        }
        let advice = "A greater `--effort` or a `--timeout` may decide more.";
        sentences.extend(self.undecided().map(|open| (Tone::Doubtful, format!("{open} {advice}"))));
        sentences.extend(self.overview.caveat().map(|caveat| (Tone::Doubtful, caveat)));
        if let loops @ 1.. = self.races.unbounded_loops().len() {
            sentences
                .push((Tone::Doubtful, format!("This takes {} without a known bound to end.", count(loops, "loop"))));
        }
        sentences
    }

    fn variable_json(&self, variable: &VariableOrder) -> Json {
        let named = self.races.program().variable(variable.variable);
        Json::of(json!({ "address": named.name(), "name": named.familiar_name() })).and(order_json(variable.order))
    }

    fn cause_json(&self, cause: &RaceCause) -> Value {
        let program = self.races.program();
        let (address, place) = (|id| program.variable(id).name(), |rung| program.place(rung).to_string());
        let read = |read: &StaleRead| json!({ "address": address(read.variable), "read": read.reader.map(place), "written": read.writer.map(place) });
        let (kind, period) = match cause.kind {
            RaceKind::Oscillation { period } => ("oscillation", Some(period)),
            RaceKind::Counter => ("counter", None),
            _ => ("delay", None),
        };
        json!({
            "kind": kind,
            "period": period,
            "where": cause.rung().map(place),
            "message": self.message(cause),
            "variables": cause.variables.iter().map(|variable| address(variable.variable)).collect::<Vec<_>>(),
            "reads": cause.reads.iter().map(read).collect::<Vec<_>>(),
            "move": cause.remedy.map(|remedy| json!({ "rung": place(remedy.rung), "past": place(remedy.past) })),
        })
    }

    fn message(&self, cause: &RaceCause) -> String {
        format!("{}. {}", self.headline(cause), self.explanation(cause).join(" "))
    }
}

impl Report for RaceReport<'_> {
    fn text(&self) -> Styled {
        let mut text = self.overview.heading();
        text.append(self.verdict().wrapped(0));
        for (index, cause) in self.races.causes().iter().enumerate() {
            text.line("").append(self.cause_as_text(&format!("{:>2}. ", index + 1), cause));
            let Some(Some(witness)) = self.witnesses.get(index) else { continue };
            if index < Self::WITNESSES_SHOWN && witness.evidence.scans() <= LONGEST_TABLE {
                text.line("").append(self.witness_as_text(witness));
            } else {
                text.append(self.caveats(witness));
            }
        }
        for (tone, sentence) in self.closing_sentences() {
            text.line("").append(Styled::of(tone, sentence).wrapped(0));
        }
        text
    }

    fn json(&self) -> Json {
        let variables: Vec<Value> =
            self.races.variables().iter().map(|variable| self.variable_json(variable).into_value()).collect();
        let causes: Vec<Value> = self.races.causes().iter().map(|cause| self.cause_json(cause)).collect();
        self.order_json().and(Json::of(json!({ "variables": variables, "causes": causes })))
    }

    fn findings(&self) -> Vec<Finding> {
        let program = self.races.program();
        let finding = |cause: &RaceCause| {
            let address = program.variable(cause.foremost().variable).name();
            Finding::new(CODE, address, Standing::Failed, self.message(cause)).at(program, cause.rung())
        };
        let mut findings: Vec<Finding> = self.races.causes().iter().map(finding).collect();
        match self.undecided() {
            Some(open) => findings.push(Finding::new(CODE, "order", Standing::Undecided, open)),
            None if findings.is_empty() => {
                findings.push(Finding::new(CODE, "order", self.standing(), self.verdict().to_string()))
            }
            None => {}
        }
        findings
    }
}

fn order_json(order: Order) -> Json {
    Json::of(match order {
        Order::Exactly(order) => json!({ "order": order }),
        Order::Never => json!({ "order": "never" }),
        Order::Unknown { at_least, at_most: None } => json!({ "order": "unknown", "at_least": at_least }),
        Order::Unknown { at_least, at_most } => json!({ "order": "unknown", "at_least": at_least, "at_most": at_most }),
    })
}
