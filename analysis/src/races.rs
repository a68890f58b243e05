//! Races: how many scans each variable can go on changing while the inputs are held, and which rungs make it.
//!
//! Each order is closed in from both sides. The *search* runs the circuit and raises lower bounds; the *sweep* unrolls the
//! held scans and proves upper bounds. Where those hang on what the start leads to, the *prover* guesses invariants from the
//! states that the search has seen, and hands the search a run for each guess that is wrong. Each order above the limit is
//! then replayed on the machine, and traced back through the latches that carried the change to the rungs that read them.

mod anywhere;
mod blame;
mod bounds;
mod cause;
mod conjectures;
mod course;
mod decide;
mod depth;
mod drum;
mod explain;
mod follow;
mod following;
mod guide;
mod inquiry;
mod landmarks;
mod leap;
mod model;
mod order;
mod prover;
mod remedy;
mod replay;
mod rungs;
mod runs;
mod search;
mod seen;
mod simulator;
mod stimulus;
mod sweep;
mod taint;
mod timeline;
mod unrolling;
mod window;
mod wiring;
mod witness;
mod words;

use std::sync::Arc;

use aplc::{Program, VariableId};
use aplctrans_transfer_sets::{ComposeError, Options};
use bounds::Bound;
pub use cause::{RaceCause, RaceKind, RungMove, StaleRead};
use model::Model;
pub use order::{Order, VariableOrder};
pub use witness::RaceWitness;

use crate::Budget;

/// The race orders of a program, and the causes of those above a limit.
///
/// ```
/// use aplctrans_analysis::{Budget, Order, Races};
///
/// let program = aplc::parse("LOAD b; STORE c\n; LOAD a; STORE b\n; LOAD x; STORE a")?;
/// let races = Races::find(program.into(), &Default::default(), 1, &Budget::default())?;
/// assert_eq!(races.order(), Order::Exactly(2));
/// assert_eq!(races.causes().len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Races {
    model: Model,
    bounds: Vec<Bound>,
    max_order: u32,
    variables: Vec<VariableOrder>,
    causes: Vec<RaceCause>,
}

impl Races {
    /// Decides the order of each variable that `program` lists and writes, and explains those above `max_order`. The
    /// budget is for all of them together, and grows with the program.
    ///
    /// Runs that fault the processor are left out, unless `options` go on after a fault. Timers are always exact.
    pub fn find(
        program: Arc<Program>,
        options: &Options,
        max_order: u32,
        budget: &Budget,
    ) -> Result<Races, ComposeError> {
        let model = Model::new(program, options)?;
        let mut bounds = decide::decide(&model, model.variables().map(|(target, _)| target).collect(), 0, budget);
        let mut causes = explain::causes(&model, &mut bounds, max_order);
        remedy::suggest_moves(&model, &bounds, &mut causes, max_order, budget);
        let orders =
            model.variables().map(|(target, variable)| VariableOrder { variable, order: bounds[target].order() });
        let variables = orders.filter(|variable| variable.order != Order::Exactly(0)).collect();
        Ok(Races { model, bounds, max_order, variables, causes })
    }

    /// The program.
    pub fn program(&self) -> &Arc<Program> {
        self.model.program()
    }

    /// What was assumed of its start, its surroundings and its time.
    pub fn options(&self) -> &Options {
        &self.model.options
    }

    /// The backward jump of each loop that was taken to end, without a proof.
    pub fn unbounded_loops(&self) -> &[usize] {
        self.model.automaton.unbounded_loops()
    }

    /// The greatest order that needs no explaining.
    pub fn max_order(&self) -> u32 {
        self.max_order
    }

    /// The program's order, which is the greatest of its variables'.
    pub fn order(&self) -> Order {
        Order::greatest(self.variables.iter().map(|variable| variable.order))
    }

    /// The variables whose order is not known to be 0, in the order of their ids.
    pub fn variables(&self) -> &[VariableOrder] {
        &self.variables
    }

    /// The causes of the orders above the limit, the weightiest first. Each such variable is under exactly one.
    pub fn causes(&self) -> &[RaceCause] {
        &self.causes
    }

    /// A run that shows a variable's order, or as much of it as is known. None if no run was found in which it races.
    pub fn witness(&self, variable: VariableId) -> Option<RaceWitness> {
        let target = self.model.target_of(variable)?;
        witness::witness(&self.model, target, self.bounds[target].sighting.as_ref()?)
    }
}
