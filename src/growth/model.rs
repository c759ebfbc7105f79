//! What every model can do.

use std::ops::ControlFlow;

use super::crystal::{Crystal, all_sizes, uncollided_sizes};
use super::looks::{Ending, Progress, Sight, Subject};
use super::outcome::{Outcome, StopReason};
use crate::statistics::SizeDistribution;
use crate::support::error::Result;
use crate::support::summation::sum;

/// A run looks at its model only at multiples of this, so it stops at the same step however it was split.
pub(crate) const LOOK_INTERVAL: u64 = 256;

pub(crate) fn steps_to_next_look(steps: u64) -> u64 {
    LOOK_INTERVAL - steps % LOOK_INTERVAL
}

/// Whether the sum of `|u|` that is `left` meets the tolerance.
pub(crate) fn is_used_up(left: f64, supplied: f64, tolerance: f64) -> bool {
    left <= tolerance * supplied
}

/// Crystals that grow from one solution.
///
/// A model of your own needs the first five methods. It then works with [`Run`](super::Run) and in sweeps, and
/// [`check_laws`](super::check_laws) tests it.
///
/// ```
/// use polynuclear::{Crystal, GrowthModel};
///
/// /// A stirred pot, in which crystal `k` takes the share `rates[k]` of the solute each step.
/// struct Pot {
///     rates: [f64; 2],
///     sizes: [f64; 2],
///     solute: f64,
///     steps: u64,
/// }
///
/// impl GrowthModel for Pot {
///     fn advance(&mut self, steps: u64) {
///         for _ in 0..steps {
///             let takes = self.rates.map(|rate| rate * self.solute);
///             self.sizes = [self.sizes[0] + takes[0], self.sizes[1] + takes[1]];
///             self.solute -= takes[0] + takes[1];
///         }
///         self.steps += steps;
///     }
///     fn steps(&self) -> u64 { self.steps }
///     fn solute(&self) -> f64 { self.solute }
///     fn supplied(&self) -> f64 { 100.0 }
///     fn crystals(&self) -> Vec<Crystal> { self.sizes.map(Crystal::new).into() }
/// }
///
/// let mut pot = Pot { rates: [0.001, 0.003], sizes: [0.0; 2], solute: 100.0, steps: 0 };
/// pot.finish()?;
/// assert!((pot.size_distribution()?.width() - 25.0).abs() < 1e-3); // sizes 25 and 75
/// # Ok::<(), polynuclear::Error>(())
/// ```
pub trait GrowthModel {
    /// Takes this many steps.
    fn advance(&mut self, steps: u64);

    /// How many steps have been taken.
    fn steps(&self) -> u64;

    /// The mass still in solution: the sum of `u`.
    fn solute(&self) -> f64;

    /// All the solute that the model was given, at the start, by feeding and by a steady supply.
    fn supplied(&self) -> f64;

    /// Every crystal, in the order of its label.
    fn crystals(&self) -> Vec<Crystal>;

    /// Takes one step. For many, [`advance`](Self::advance) is faster.
    fn step(&mut self) {
        self.advance(1);
    }

    /// The mass in crystals, seeds included: the sum of `x`.
    fn solid(&self) -> f64 {
        sum(self.crystals().iter().map(|crystal| crystal.size))
    }

    /// The sum of `x + u`. Only feeding and a supply change it.
    fn total_mass(&self) -> f64 {
        self.solid() + self.solute()
    }

    /// The sizes of the crystals that have not collided, as in the paper, nor dissolved.
    ///
    /// Leaving the others out biases the mean, so report [`SizeDistribution::left_out`] with it.
    ///
    /// # Errors
    /// There are no crystals, or all have collided or dissolved.
    fn size_distribution(&self) -> Result<SizeDistribution> {
        uncollided_sizes(&self.crystals())
    }

    /// The sizes of all crystals that have not dissolved, collided or not.
    ///
    /// # Errors
    /// There are no crystals, or all have dissolved.
    fn size_distribution_of_all(&self) -> Result<SizeDistribution> {
        all_sizes(&self.crystals())
    }

    /// Goes to the final state: by a default [`Run`](super::Run), or directly where the model can solve for it.
    ///
    /// # Errors
    /// A solver failed, or the model [has no end](Self::has_end). Stopping
    /// with solute left is no error; the outcome says why.
    fn finish(&mut self) -> Result<Outcome> {
        run_to_end(self, Ending::default(), &mut |_, _| {
            Ok(ControlFlow::Continue(()))
        })
    }

    /// For [`Run`](super::Run): advances to the next step at which the run should check the model. Such a check is a *look*.
    ///
    /// It takes at least one step, and no more than `at_most`.
    /// By default it goes to the next multiple of 256.
    fn advance_to_next_look(&mut self, at_most: u64) {
        self.advance(steps_to_next_look(self.steps()).min(at_most));
    }

    /// For [`Run`](super::Run): whether a run can be counted on to end by itself. Ripening and a steady supply cannot.
    fn has_end(&self) -> bool {
        true
    }

    /// For [`Run`](super::Run): the solute that crystals could still take, from which it estimates its progress.
    ///
    /// By default that is all of it. A model with a solubility leaves out what stays dissolved.
    fn excess_solute(&self) -> f64 {
        self.solute()
    }

    /// Whether nucleation is possible, even if its rate is too small for an `f64`. A run with a step limit then waits for that limit.
    #[doc(hidden)]
    fn is_dormant(&self) -> bool {
        false
    }

    /// Whether the model can go on. A [`Run`](super::Run) asks each time that it checks the model, and ends with the error.
    ///
    /// # Errors
    /// The surface of a lattice's crystals would soon outgrow the memory. The model is then whole,
    /// and can be saved. Or round crystals have reached one of their [limits](crate::round::RoundModel#limits).
    fn require_sound(&self) -> Result<()> {
        Ok(())
    }

    /// For [`Run`](super::Run): why the run is over, if it is.
    ///
    /// By default it is over when, at a multiple of 256 steps, the solute is at most `tolerance` of
    /// what was supplied. Override this if your model can stall.
    fn stop_reason(&self, tolerance: f64) -> Option<StopReason> {
        let looking = self.steps().is_multiple_of(LOOK_INTERVAL);
        (looking && is_used_up(self.solute().abs(), self.supplied(), tolerance))
            .then_some(StopReason::SoluteUsedUp)
    }
}

type Notify<'a, M> = dyn FnMut(&M, &Progress) -> Result<ControlFlow<()>> + 'a;

pub(super) fn run_to_end<M: GrowthModel + ?Sized>(
    model: &mut M,
    ending: Ending,
    notify: &mut Notify<'_, M>,
) -> Result<Outcome> {
    ending.run(&mut (model, notify))
}

impl<M: GrowthModel + ?Sized> Subject for (&mut M, &mut Notify<'_, M>) {
    fn look(&self, ending: Ending) -> Result<Sight> {
        let model = &*self.0;
        let waits = |reason: &StopReason| {
            matches!(reason, StopReason::NoCrystals | StopReason::AllDissolved)
                && ending.step_limit < u64::MAX
                && model.is_dormant()
        };
        model.require_sound()?;
        Ok(Sight {
            steps: model.steps(),
            solute: model.solute(),
            supplied: model.supplied(),
            excess_solute: model.has_end().then(|| model.excess_solute()),
            stop: model
                .stop_reason(ending.tolerance)
                .filter(|reason| !waits(reason)),
        })
    }

    fn notify(&mut self, progress: &Progress) -> Result<ControlFlow<()>> {
        self.1(self.0, progress)
    }

    fn advance_to_next_look(&mut self, at_most: u64) -> u64 {
        self.0.advance_to_next_look(at_most);
        self.0.steps()
    }
}
