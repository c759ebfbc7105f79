//! The model as its users see it.

use std::fmt;
use std::sync::Arc;

use super::field::SteadyField;
use super::state::State;
use crate::geometry::ball;
use crate::geometry::space::{coordinates, point, require_finite_point};
use crate::growth::GrowthModel;
use crate::models::round::integrator::Moment;
use crate::models::round::physics::{
    Conditions, Fate, MOST_CRYSTALS, Material, Nuclei, require_concentration,
};
use crate::statistics::SizeDistribution;
use crate::support::error::{Error, Result};
use crate::support::limit::collect_at_most;
use crate::support::memo::Memo;

/// Spheres that grow and dissolve in one solution. See [`RoundModel`].
pub type SphereModel = RoundModel<3>;

/// Discs that grow and dissolve on one substrate. See [`RoundModel`].
pub type DiscModel = RoundModel<2>;

/// Round crystals at fixed centres in a periodic box, which compete for solute by diffusion.
///
/// This is the [seed-point model](crate::SeedPointModel) without its lattice, in any consistent units.
/// Diffusion is taken as steady. A crystal of radius `R`, size `S` and surface `A` grows at the rate
/// `q = dS/dt` that solves
///
/// ```text
/// q_i / (k_i A_i) + (1/D) Σ_j M_ij q_j = u - s exp(l / R_i)
///
/// M_ij = g(max(r_ij, R_i + R_j)) + H(r_ij) + (R_i² + R_j²) / (2 d V)
/// M_ii = g(R_i) + H(0) + R_i² / (d V)
/// ```
///
/// `D`, `k`, `s` and `l` are the [`Material`]'s, and `u` is the mean concentration in the box of volume `V`,
/// so that `V u + Σ S` is conserved. `g(r)` is `1/(4 π r)` or `-ln(r)/(2 π)`, and `g + H` is the periodic
/// Green's function with the mean 0. In a [stirred](super::RoundBuilder::stirred) pot `M` is the diagonal `g(R_i)`.
///
/// ```
/// use polynuclear::round::{Centres, Material};
/// use polynuclear::{DiscModel, GrowthModel};
///
/// // Two close islands share what the third has to itself.
/// let centres = Centres::at([40.0, 40.0], [[10.0, 10.0], [14.0, 10.0], [30.0, 30.0]])?;
/// let mut islands = DiscModel::builder(&centres, Material::new(1.0)?).radii([0.2; 3]).concentration(0.01).build()?;
/// islands.finish()?;
///
/// let radii = islands.radii();
/// assert!(radii[2] > 1.1 * radii[0]);
/// assert!((islands.solid() / islands.total_mass() - 1.0).abs() < 1e-5);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// # Steps
/// A step is only the [unit of time](super::RoundBuilder::step_duration) that you count in. The model takes
/// *integration steps* whose length it chooses itself, and interpolates within the last. So accuracy and cost
/// do not depend on the step. The result is the same to the last bit however steps are split into calls, and
/// on any number of threads. The last digits may differ between machines.
/// The first reading at each time costs one pass over the crystals, and later ones share its result.
///
/// # Limits
/// The model is for a small supersaturation `u - s`, and leaves out terms of the order of the solid fraction.
/// Crystals that overlap have collided, and go on as whole spheres or discs. The model stops if
/// - the solid fraction passes 0.5, or 0.6 for discs;
/// - a crystal that is not stirred grows as wide as the box;
/// - the nuclei pass their [limit](Nuclei::with_limit);
/// - the system refuses the memory for the next integration step;
/// - or dense or overlapping crystals leave the equations without a usable solution: a solve does not
///   converge, `u` would become negative, or time no longer advances.
///
/// Its [`time`](Self::time) and its crystals then stay as they were, though steps are still counted.
/// [`require_sound`](GrowthModel::require_sound), a [`Run`](crate::Run) and every other method that can fail return the cause.
///
/// A model goes on once the cause is gone. A change that removes it, such as a higher limit on nuclei, takes effect at the time of
/// the stop, and the model then makes up the steps that were counted since. Any other change is refused with the cause. After a lack
/// of memory the model tries again whenever it is advanced, even by 0 steps, or is loaded from a checkpoint.
#[derive(Clone)]
pub struct RoundModel<const D: usize> {
    pub(super) state: State,
    /// Each costs an integration of all crystals, so all readers share it.
    moment: Memo<Arc<Moment>>,
}

impl<const D: usize> RoundModel<D> {
    /// The sides of the box.
    pub fn sides(&self) -> [f64; D] {
        coordinates(self.state.setup.space.sides)
    }

    /// The present material.
    pub fn material(&self) -> Material {
        self.state.conditions().material
    }

    /// The present nucleation, if any. A model that follows a recipe has its births in that, and none here.
    pub fn nucleation(&self) -> Option<Nuclei> {
        self.state.conditions().nuclei
    }

    /// What the supply adds to the concentration per unit of time.
    pub fn supply(&self) -> f64 {
        self.state.conditions().supply
    }

    /// Whether all crystals see the mean concentration.
    pub fn is_stirred(&self) -> bool {
        self.state.setup.is_stirred
    }

    /// The [accuracy](super::RoundBuilder::accuracy) that it was asked for.
    pub fn accuracy(&self) -> f64 {
        self.state.setup.accuracy
    }

    /// The time that one step stands for.
    pub fn step_duration(&self) -> f64 {
        self.state.clock.step_duration
    }

    /// Goes on to this time since the start, which need not be the end of a step.
    ///
    /// [`steps`](GrowthModel::steps) then counts the whole steps up to that time, and `advance(1)` goes to the end of the next one.
    ///
    /// ```
    /// use polynuclear::round::{Centres, Material};
    /// use polynuclear::SphereModel;
    ///
    /// let builder = SphereModel::builder(&Centres::random([50.0; 3], 10, 1)?, Material::new(1.0)?);
    /// let mut flask = builder.radii([1.0; 10]).concentration(0.01).build()?;
    /// flask.advance_to(12.5)?;
    /// flask.feed(0.01)?; // an injection at just that time
    /// assert_eq!(flask.time(), 12.5);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// The time lies in the past or beyond 2<sup>64</sup> steps, or the model [stops](Self#limits) before it.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        self.state_mut().advance_to(time)
    }

    /// The time since the start. If the model has [stopped](Self#limits), it is the time of that stop.
    pub fn time(&self) -> f64 {
        self.state.time()
    }

    /// The mean concentration `u`: all of the solute, as the solid fraction that it would make.
    pub fn concentration(&self) -> f64 {
        self.concentration_of(self.moment())
    }

    /// The mass added by [`feed`](Self::feed) and by the supply, so that `total_mass() - fed()` is conserved.
    pub fn fed(&self) -> f64 {
        self.state.fed()
    }

    /// Each crystal's centre, by label. In a stirred pot, nuclei get a random one.
    pub fn centres(&self) -> Vec<[f64; D]> {
        self.born()
            .iter()
            .map(|fate| coordinates(fate.centre))
            .collect()
    }

    /// Each crystal's radius, by label. One that has dissolved has 0.
    pub fn radii(&self) -> Vec<f64> {
        self.by_label(
            self.moment()
                .sizes
                .iter()
                .map(|&size| ball::radius(D, size)),
        )
    }

    /// Each crystal's factor on the attachment velocity, by label. A nucleus has 1.
    pub fn rate_factors(&self) -> Vec<f64> {
        self.born().iter().map(|fate| fate.rate_factor).collect()
    }

    /// The radii of all crystals that have not dissolved, collided or not.
    ///
    /// # Errors
    /// There are no crystals, all have dissolved, or the model has [stopped](Self#limits).
    pub fn radius_distribution(&self) -> Result<SizeDistribution> {
        let sizes = self.size_distribution_of_all()?;
        SizeDistribution::new(sizes.sizes().iter().map(|&size| ball::radius(D, size)))
    }

    /// Each crystal's present rate of growth `dS/dt`, by label. It costs one solve.
    ///
    /// # Errors
    /// The solve does not converge, or the model has [stopped](Self#limits).
    pub fn growth_rates(&self) -> Result<Vec<f64>> {
        let moment = self.moment();
        let rates = SteadyField::solve(&self.state, moment)?.rates;
        Ok(self.by_label(rates.into_iter().take(moment.sizes.len())))
    }

    /// The local concentration `u - (1/D) Σ_j (g + H)(r - r_j) q_j` at each point. It costs one solve, for any number.
    ///
    /// A point outside the box stands for its periodic image. Inside a crystal, that crystal's `g` keeps its
    /// value at the surface. A stirred pot has `u` everywhere.
    ///
    /// A crystal that will have dissolved before its solute can reach its neighbours has no steady field. It is left out if its
    /// outflow would otherwise lower the far field by over a tenth of `u`. Where the formula still falls below 0, as it can by the
    /// model's error close to a crystal, the result is 0.
    ///
    /// # Errors
    /// A coordinate is not finite, there are over 2<sup>24</sup> points, or as for [`growth_rates`](Self::growth_rates).
    pub fn concentration_at(&self, points: impl IntoIterator<Item = [f64; D]>) -> Result<Vec<f64>> {
        let space = self.state.setup.space;
        let checked = |(index, position): (usize, [f64; D])| {
            require_finite_point("point", index, &position).map(|()| space.wrap(point(position)))
        };
        let points = collect_at_most("points", points, MOST_CRYSTALS)?
            .into_iter()
            .enumerate();
        let points = points.map(checked).collect::<Result<Vec<_>, Error>>()?;
        let moment = self.moment();
        let depletions = SteadyField::of_lasting(&self.state, moment)?
            .depletions(self.material().diffusivity(), &points)?;
        let mean = self.concentration_of(moment);
        Ok(depletions
            .into_iter()
            .map(|depletion| (mean - depletion).max(0.0))
            .collect())
    }

    /// Raises the concentration at once, as an injection does. The volume stays the same.
    ///
    /// # Errors
    /// The amount is not from 0 to 1, or the model has [stopped](Self#limits) and this does not help. The model is then unchanged.
    pub fn feed(&mut self, concentration: f64) -> Result<()> {
        require_concentration("the concentration to feed", concentration, 0.0)?;
        self.change(self.state.conditions(), concentration)
    }

    /// Starts, changes or, with 0, ends the steady supply: what the concentration gains per unit of time.
    ///
    /// # Errors
    /// The supply is not from 0 to 1e30, or the model has [stopped](Self#limits) and this does not help. The model is then unchanged.
    pub fn set_supply(&mut self, supply: f64) -> Result<()> {
        self.change(
            Conditions {
                supply,
                ..self.state.conditions()
            },
            0.0,
        )
    }

    /// Changes the material from now on, as warming or cooling does.
    ///
    /// # Errors
    /// The model has [stopped](Self#limits), and this does not help. The model is then unchanged.
    pub fn set_material(&mut self, material: Material) -> Result<()> {
        self.change(
            Conditions {
                material,
                ..self.state.conditions()
            },
            0.0,
        )
    }

    /// Starts, changes or ends nucleation from now on.
    ///
    /// # Errors
    /// The model has [stopped](Self#limits), and this does not help. The model is then unchanged.
    pub fn set_nucleation(&mut self, nuclei: Option<Nuclei>) -> Result<()> {
        self.change(
            Conditions {
                nuclei,
                ..self.state.conditions()
            },
            0.0,
        )
    }

    /// Changes how many nuclei may form in all, also for a model that follows a recipe. The default is a million.
    ///
    /// # Errors
    /// The limit is above 2<sup>24</sup>, or the model has [stopped](Self#limits) and this does not help. The model is then unchanged.
    pub fn set_limit_on_nuclei(&mut self, limit: usize) -> Result<()> {
        self.state_mut().limit_nuclei(limit)
    }

    pub(super) fn of(state: State) -> Self {
        Self {
            state,
            moment: Memo::default(),
        }
    }

    /// The one way to change the state.
    pub(super) fn state_mut(&mut self) -> &mut State {
        self.moment.forget();
        &mut self.state
    }

    fn change(&mut self, conditions: Conditions, feed: f64) -> Result<()> {
        self.state_mut().change(conditions, feed)
    }

    pub(super) fn moment(&self) -> &Moment {
        self.moment.get_or(|| Arc::new(self.state.moment()))
    }

    pub(super) fn concentration_of(&self, moment: &Moment) -> f64 {
        self.state.time_step.concentration_at(moment)
    }

    /// Spreads the members' values over all labels, with 0 for the others.
    pub(super) fn by_label(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut all = vec![0.0; self.born().len()];
        for (member, value) in self.state.time_step.members.iter().zip(values) {
            all[member.label as usize] = value;
        }
        all
    }

    fn born(&self) -> &[Fate] {
        let State {
            fates, time_step, ..
        } = &self.state;
        &fates[..fates.len() - (time_step.members.len() - time_step.born_by(self.state.elapsed()))]
    }
}

impl<const D: usize> fmt::Debug for RoundModel<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Longer lists are left out.
        const MOST_SHOWN: usize = 16;
        let mut fields = f.debug_struct(if D == 3 { "SphereModel" } else { "DiscModel" });
        fields
            .field("sides", &self.sides())
            .field("material", &self.material())
            .field("concentration", &self.concentration())
            .field("supply", &self.supply())
            .field("nucleation", &self.nucleation())
            .field("is_stirred", &self.is_stirred())
            .field("accuracy", &self.accuracy())
            .field("step_duration", &self.step_duration())
            .field("steps", &self.steps());
        if self.born().len() > MOST_SHOWN {
            return fields
                .field("crystals", &self.born().len())
                .finish_non_exhaustive();
        }
        fields
            .field("centres", &self.centres())
            .field("radii", &self.radii())
            .field("rate_factors", &self.rate_factors())
            .finish()
    }
}
