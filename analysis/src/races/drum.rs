//! Lower bounds behind long counts: beats a steady rhythm on the inputs, and leaps over the rounds in which it only counts.
//!
//! When the last steps of the run have twice added the same to some words, and changed nothing else, they are a round to
//! leap over. A leap is one step of the run, so the rounds of the next counter in a cascade are found in the same way.

use std::sync::Arc;

use super::leap::longest_leap;
use super::model::Model;
use super::runs::{Counter, Lead, Runs, spread_all};
use super::search::Search;
use crate::engine::{Meter, OutOfWork};

/// Rhythms are tried for three stretches of this many scans, which is a multiple of the usual rounds.
const STRETCH: usize = 12;
/// So many rhythms are played for the sake of one word.
const PLAYS_FOR_A_WORD: u8 = 3;
/// The most steps of a run, of a round, and from one leap to the next.
const LONGEST_RUN: usize = 1_000;
const LONGEST_ROUND: usize = 200;
const LONGEST_WAIT: usize = 3 * STRETCH;

/// Plays rhythms that make a word count, until `patience` tries in a row have found none.
pub(super) fn drum(search: &mut Search<'_>, patience: usize, meter: &mut Meter) -> Result<(), OutOfWork> {
    let (mut plays, mut fruitless) = (vec![0; search.model.words.len()], 0);
    while fruitless < patience && !plays.is_empty() && search.open() > 0 {
        let mut runs = search.somewhere();
        let mut inputs = runs.inputs.to_vec();
        let beats = search.stimulus.rhythm(&mut inputs, runs.lead.is_empty());
        runs.inputs = inputs.into();
        let chosen = counting_lanes(search.model, &try_out(search, runs.clone(), &beats, meter)?, &mut plays);
        fruitless = if chosen.is_empty() { fruitless + 1 } else { 0 };
        for lane in chosen {
            play(search, runs.branch(lane), &spread_all(&beats, lane), meter)?;
        }
    }
    Ok(())
}

/// The states after each stretch, if the inputs go on and off in turn in the lanes of `beats`.
fn try_out(
    search: &mut Search<'_>,
    mut runs: Runs,
    beats: &[u64],
    meter: &mut Meter,
) -> Result<[Arc<[u64]>; 3], OutOfWork> {
    let states = std::array::from_fn(|_| {
        for _ in 0..STRETCH {
            beat(&mut runs, beats);
            search.scan(&mut runs);
        }
        Arc::clone(&runs.state)
    });
    search.pay(&runs, meter).map(|()| states)
}

/// For each word that has gained the same in two stretches, a lane in which it has, unless it has had its `plays`.
fn counting_lanes(model: &Model, states: &[Arc<[u64]>; 3], plays: &mut [u8]) -> Vec<usize> {
    let mut chosen = Vec::new();
    for (word, plays) in model.words.iter().zip(plays).filter(|(_, plays)| **plays < PLAYS_FOR_A_WORD) {
        let is_counting = |&lane: &usize| {
            let [a, b, c] = states.each_ref().map(|state| word.read(state, lane));
            a != b && word.gain(a, b) == word.gain(b, c)
        };
        let moved = word.digits.iter().fold(0, |lanes, it| lanes | (states[0][it.latch] ^ states[1][it.latch]));
        let others = (0..64).filter(|lane| (moved >> lane) & 1 == 1);
        if let Some(lane) = chosen.iter().copied().chain(others).find(is_counting) {
            chosen.extend((!chosen.contains(&lane)).then_some(lane));
            *plays += 1;
        }
    }
    chosen
}

fn beat(runs: &mut Runs, beats: &[u64]) {
    runs.inputs = runs.inputs.iter().zip(beats).map(|(lanes, beats)| lanes ^ beats).collect();
}

/// Makes one run, the same in all lanes, and has the search probe each of its scans.
fn play(search: &mut Search<'_>, mut runs: Runs, beats: &[u64], meter: &mut Meter) -> Result<(), OutOfWork> {
    let (model, mut places, mut last_leap) = (search.model, Vec::new(), 0);
    while places.len() < LONGEST_RUN.min(last_leap + LONGEST_WAIT) && search.open() > 0 {
        beat(&mut runs, beats);
        search.visit(&mut runs);
        search.pay(&runs, meter)?;
        if !matches!(runs.lead.last(), Some(Lead::Scan { lanes: u64::MAX, .. })) {
            break;
        }
        places.push(Place::of(model, &runs.state));
        meter.note(places.len().min(LONGEST_ROUND));
        let Some((length, counters)) =
            (1..=LONGEST_ROUND).find_map(|length| Some((length, counting(model, &places, length)?)))
        else {
            continue;
        };
        let round = &runs.lead[runs.lead.len() - length..];
        if let Some(leap) = longest_leap(model, &runs.state, round, counters, meter)? {
            let mut state = runs.state.to_vec();
            leap.counters.iter().for_each(|counter| model.words[counter.word].write(&mut state, counter.end));
            let place = Place::of(model, &state);
            if places.contains(&place) {
                break;
            }
            places.push(place);
            last_leap = places.len();
            runs.state = state.into();
            runs.lead.push(Lead::Leap(leap.into()));
        }
    }
    Ok(())
}

/// Where a run is after a step.
#[derive(PartialEq, Eq)]
struct Place {
    words: Vec<u64>,
    /// The state with all words at 0.
    rest: Vec<bool>,
}

impl Place {
    fn of(model: &Model, state: &[u64]) -> Place {
        let mut rest: Vec<bool> = state.iter().map(|&lanes| lanes != 0).collect();
        model.words.iter().flat_map(|word| &word.digits).for_each(|digit| rest[digit.latch] = false);
        Place { words: model.words.iter().map(|word| word.read(state, 0)).collect(), rest }
    }
}

/// The words that have gained the same in each of the last two rounds of this length, if nothing else has changed.
fn counting(model: &Model, places: &[Place], length: usize) -> Option<Vec<Counter>> {
    let first = places.len().checked_sub(2 * length + 1)?;
    let [a, b, c] = [0, 1, 2].map(|rounds| &places[first + rounds * length]);
    let gains = |from: &Place, to: &Place| -> Vec<u64> {
        model
            .words
            .iter()
            .zip(from.words.iter().zip(&to.words))
            .map(|(word, (&from, &to))| word.gain(from, to))
            .collect()
    };
    if a.rest != b.rest || b.rest != c.rest || a.words == b.words || gains(a, b) != gains(b, c) {
        return None;
    }
    let steps = gains(b, c).into_iter().enumerate().filter(|&(_, step)| step != 0);
    Some(steps.map(|(word, step)| Counter { word, step, end: c.words[word] }).collect())
}

#[cfg(test)]
mod tests {
    use aplctrans_transfer_sets::Options;
    use fastrand::Rng;

    use super::*;
    use crate::Budget;
    use crate::races::replay::{trace_of, witness_of};
    use crate::races::runs::{Stride, strides};

    /// Three counters in a cascade, of which the second is read in a way that may break the rounds of the first.
    fn cascade(random: &mut Rng) -> String {
        let [a, b, c] = [9..14, 7..11, 6..9].map(|limits| random.u8(limits));
        let (step, x, y) = (random.u8(1..3), random.u8(..a), random.u8(..2 * b));
        let upset = ["SET halt", "SET stuck", "MOVE a := 1", "STORE blip"][random.usize(..4)];
        format!(
            "VAR a, b, c: INT8; FAULT halt;
             LOAD tick; REDGE was; MOVE a := a + 1;
             LOAD {{a == {x}}}.{{b == {y}}}.{{c == {step}}}; {upset};
             LOAD {{a >= {a}}}; STORE carry; MOVE a := 0; LOAD carry; MOVE b := b + {step};
             LOAD {{b >= {b} * {step}}}; STORE carry; MOVE b := 0; LOAD carry; MOVE c := c - 1 + 2 * {step};
             LOAD {{c > {c} * {step}}}; STORE full; MOVE c := 0"
        )
    }

    #[test]
    fn a_leap_ends_where_the_machine_comes_to_scan_by_scan() {
        let (budget, mut nested) = (Budget::default(), 0);
        for seed in 0..40 {
            let text = cascade(&mut Rng::with_seed(seed));
            let model = Model::new(aplc::parse(&text).unwrap().into(), &Options::default()).unwrap();
            let mut search = Search::new(&model, (0..model.targets.len()).collect(), 0, &budget);
            let mut meter = Meter::new(&budget);
            let (start, beats) = (search.somewhere().branch(0), vec![u64::MAX; model.circuit.inputs().len()]);
            play(&mut search, start, &beats, &mut meter).unwrap();
            for (runs, _) in search.seen.within(&[], 0, &mut meter) {
                let Some(Lead::Leap(leap)) = runs.lead.last() else { continue };
                let scans: u64 = strides(&runs.lead, 0).0.into_iter().map(Stride::scans).sum();
                if scans > 2_500 {
                    break;
                }
                let (trace, mut machine) = (trace_of(&model, &witness_of(&model, runs, 0, true)), model.machine());
                trace.steps[..scans as usize].iter().for_each(|step| machine.scan(step).unwrap());
                assert!(!machine.has_faulted(), "{text}");
                for (latch, &lanes) in model.circuit.latches().iter().zip(runs.state.iter()) {
                    let aplctrans_transfer_sets::Origin::Cell(cell) = latch.origin else { unreachable!() };
                    assert_eq!(machine.memory().get(cell), lanes != 0, "after {scans} scans of {text}");
                }
                nested += usize::from(leap.round.iter().any(|step| matches!(step, Lead::Leap(_))));
            }
        }
        assert!(nested > 40, "{nested} leaps had others in them");
    }
}
