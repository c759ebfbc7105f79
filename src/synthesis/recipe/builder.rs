//! A recipe as it is written down.

use std::ops::Range;
use std::sync::Arc;

use super::dose::Dose;
use super::laws::{Births, Now, Own, OwnGrowth};
use super::property::{Property, require_temperature};
use super::quantity::{missing, require_in, require_rising, require_time};
use super::seeding::Seeding;
use super::substance::{Substance, most_concentrated};
use crate::statistics::WeightedSizes;
use crate::support::error::{Error, Result, require_count};
use crate::support::limit::up_to;

/// Of temperatures, and of injections.
const MOST_POINTS: usize = 100_000;
/// Of pumps, and of seedings.
const MOST_FEEDS: usize = 10_000;

/// Builds a [`Recipe`](super::Recipe). Only the temperature must be given. Everything is checked by [`build`](Self::build).
///
/// Times are in s from the start. Injections, pumps and seeds may be given in any order.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename = "Recipe", deny_unknown_fields)
)]
#[must_use = "no recipe exists until `build` is called"]
pub struct RecipeBuilder {
    pub(crate) substance: Substance,
    pub(crate) volume: Option<f64>,
    pub(crate) temperatures: Vec<(f64, f64)>,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) solute: f64,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) precursor: f64,
    pub(crate) conversion: Option<Property>,
    pub(crate) births: Option<Births>,
    pub(crate) growth: Option<OwnGrowth>,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) injections: Vec<(f64, Dose)>,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) pumps: Vec<([f64; 2], Dose)>,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) seeds: Vec<Seeding>,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) overflow: bool,
}

impl RecipeBuilder {
    pub(crate) fn new(substance: Substance) -> Self {
        Self {
            substance,
            volume: None,
            temperatures: Vec::new(),
            solute: 0.0,
            precursor: 0.0,
            conversion: None,
            births: None,
            growth: None,
            injections: Vec::new(),
            pumps: Vec::new(),
            seeds: Vec::new(),
            overflow: false,
        }
    }

    /// The volume at the start, in m³, of which a millilitre is 1e-6.
    ///
    /// A recipe with doses or seeds needs it. Any other has 1 m³ unless it is set.
    pub fn volume(mut self, volume: f64) -> Self {
        self.volume = Some(volume);
        self
    }

    /// One temperature throughout, in K.
    pub fn temperature(self, temperature: f64) -> Self {
        self.temperatures([(0.0, temperature)])
    }

    /// Up to 100,000 pairs of a time and a temperature in K, in rising order of time.
    ///
    /// They are joined by straight lines, and held before the first and after the last. Write a quench as a short ramp.
    pub fn temperatures(mut self, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.temperatures = up_to(points, MOST_POINTS);
        self
    }

    /// The concentration of solute at the start, in mol/m³, which is mmol/L. The default is 0.
    pub fn solute(mut self, concentration: f64) -> Self {
        self.solute = concentration;
        self
    }

    /// The concentration of precursor at the start, in mol/m³. The default is 0.
    pub fn precursor(mut self, concentration: f64) -> Self {
        self.precursor = concentration;
        self
    }

    /// The share of the precursor that turns into solute per second, mole for mole. A recipe with a precursor needs it.
    pub fn conversion(mut self, rate: impl Into<Property>) -> Self {
        self.conversion = Some(rate.into());
        self
    }

    /// Lets new crystals form. Without this, only seeds grow.
    pub fn births(mut self, births: Births) -> Self {
        self.births = Some(births);
        self
    }

    /// Replaces the substance's law of growth by one that gives `dR/dt` in m/s, for a radius in m.
    ///
    /// A crystal dissolves where it is negative. It must be finite, and the same whenever it is given the same.
    pub fn growth(mut self, law: impl Fn(&Now, f64) -> f64 + Send + Sync + 'static) -> Self {
        self.growth = Some(Own(Arc::new(law)));
        self
    }

    /// Adds a dose that mixes at once. There may be 100,000.
    pub fn inject(mut self, time: f64, dose: Dose) -> Self {
        self.injections.push((time, dose));
        self
    }

    /// Adds a dose evenly over an interval. There may be 10,000, and they may overlap.
    pub fn pump(mut self, interval: Range<f64>, dose: Dose) -> Self {
        self.pumps.push(([interval.start, interval.end], dose));
        self
    }

    /// Adds `count` crystals in all, and no volume. Their `radii` are in m, and weighted by number.
    ///
    /// Up to 15 radii without edges are taken as they are. More radii, or classes with edges, stand for a smooth distribution
    /// with the same total volume and relative width. Seeds come after an injection of the same time.
    pub fn seed(mut self, time: f64, count: f64, radii: &WeightedSizes) -> Self {
        self.seeds.push(Seeding::new(time, count, radii));
        self
    }

    /// Lets the mixed contents leave as fast as volume is added, so that the volume stays. An injection mixes first.
    pub fn overflow(mut self) -> Self {
        self.overflow = true;
        self
    }

    pub(super) fn doses(&self) -> impl Iterator<Item = Dose> {
        self.injections
            .iter()
            .map(|each| each.1)
            .chain(self.pumps.iter().map(|each| each.1))
    }

    pub(crate) fn has_own_law(&self) -> bool {
        self.growth.is_some()
            || self
                .births
                .as_ref()
                .is_some_and(|births| births.own.is_some())
    }

    pub(super) fn require_valid(&self) -> Result<()> {
        self.require_valid_temperatures()?;
        let most = most_concentrated(self.substance.molar_volume);
        require_in("the solute at the start", "mol/m³", self.solute, 0.0..=most)?;
        require_in(
            "the precursor at the start",
            "mol/m³",
            self.precursor,
            0.0..=most,
        )?;
        if let Some(births) = &self.births {
            births.require_valid(&self.substance)?;
        }
        require_count(
            "the number of injections",
            self.injections.len(),
            0..=MOST_POINTS,
        )?;
        require_count("the number of pumps", self.pumps.len(), 0..=MOST_FEEDS)?;
        require_count("the number of seedings", self.seeds.len(), 0..=MOST_FEEDS)?;
        for (time, dose) in &self.injections {
            require_time("the time of an injection", *time)?;
            dose.require_valid("an injection")?;
        }
        for &([start, end], dose) in &self.pumps {
            require_time("the start of a pump", start)?;
            require_time("the end of a pump", end)?;
            if end < start + 1e-30 || end == start {
                return Err(Error::parameter(
                    "the end of a pump, in s,",
                    end,
                    format!("after its start at {start} s"),
                ));
            }
            dose.require_valid("a pump")?;
        }
        self.seeds.iter().try_for_each(Seeding::require_valid)?;

        if self.conversion.is_none()
            && (self.precursor > 0.0 || self.doses().any(|dose| dose.precursor > 0.0))
        {
            return Err(missing(
                "the recipe",
                "the precursor's rate of conversion",
                "1/s",
                "conversion",
            ));
        }
        match self.volume {
            Some(volume) => require_in("the volume", "m³", volume, 1e-30..=1e30),
            None if self.doses().next().is_none() && self.seeds.is_empty() => Ok(()),
            None => Err(missing(
                "the recipe",
                "the volume that takes the doses or seeds",
                "m³",
                "volume",
            )),
        }
    }

    fn require_valid_temperatures(&self) -> Result<()> {
        if self.temperatures.is_empty() {
            return Err(missing("the recipe", "the temperature", "K", "temperature"));
        }
        let mut range = [f64::INFINITY, 0.0_f64];
        for &(time, temperature) in &self.temperatures {
            require_time("the time of a temperature", time)?;
            require_temperature("the temperature", temperature)?;
            range = [range[0].min(temperature), range[1].max(temperature)];
        }
        require_rising(
            "the temperatures",
            "time",
            "s",
            &self.temperatures,
            1..=MOST_POINTS,
        )?;
        self.substance.require_covers(range)?;
        self.conversion.as_ref().map_or(Ok(()), |conversion| {
            let (name, unit) = ("the rate of conversion", "1/s");
            conversion.require_valid(name, unit, 0.0)?;
            conversion.require_covers(name, unit, range, 1e30)
        })
    }
}
