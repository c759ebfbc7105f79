//! What is read from the flask at one time.

use std::array::from_fn;
use std::fmt;

use super::births::LEAST_SOUND;
use super::contents::Contents;
use super::lanes::LANES;
use super::panel::Panel;
use super::population::{count_of, from_radius, mean_radius_of, range_of, spread_of, volume_of};
use crate::statistics::WeightedSizes;
use crate::support::digits::rounded;
use crate::support::error::{Error, Result};
use crate::synthesis::recipe::Recipe;

/// Beyond this solid fraction, the crystals' own volume and their nearness are no longer small corrections.
const DENSE: f64 = 0.1;

/// The flask at one time, in SI units. Taking it removes nothing.
///
/// The moles are conserved: `volume (solute + precursor + solid_fraction / v) + overflowed` is `given`, with the
/// [molar volume](crate::synthesis::Substance::molar_volume) `v`.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Aliquot {
    /// In s.
    pub time: f64,
    /// In K.
    pub temperature: f64,
    /// In m³.
    pub volume: f64,
    /// In mol/m³.
    pub solute: f64,
    /// In mol/m³.
    pub precursor: f64,
    /// In mol/m³.
    pub solubility: f64,
    /// The solute over the solubility.
    pub supersaturation: f64,
    /// The crystals' share of the volume.
    pub solid_fraction: f64,
    /// The yield: the solid's share of the moles in the flask, or 0 if there are none.
    pub solid_yield: f64,
    /// The crystals per m³.
    pub number_density: f64,
    /// All moles that have been put in, as solute, precursor or seeds.
    pub given: f64,
    /// All moles that have left by the overflow.
    pub overflowed: f64,
    /// How the run has left the range of its theory, if it has.
    pub doubts: Vec<Doubt>,
    panels: Vec<Panel>,
}

/// A reason to distrust a result, however accurately it was computed. It prints as a sentence.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Doubt {
    /// More than 1% of the classical births so far crossed a barrier below 5 `k_B T`.
    #[non_exhaustive]
    LowBarrier {
        /// Their share of all births.
        share: f64,
        /// About since when, in s.
        since: f64,
    },
    /// More than 1% of the classical births so far had a critical cluster of fewer than 10 molecules.
    #[non_exhaustive]
    FewMolecules {
        /// Their share of all births.
        share: f64,
        /// About since when, in s.
        since: f64,
    },
    /// The solid fraction is above 0.1.
    #[non_exhaustive]
    Dense {},
}

impl Aliquot {
    pub(super) fn new(recipe: &Recipe, time: f64, temperature: f64, contents: Contents) -> Self {
        let Contents {
            solution,
            panels,
            births,
            doubtful_since,
        } = contents;
        let (solubility, solid_fraction) = (
            recipe.substance().at(temperature).solubility,
            volume_of(&panels),
        );
        let solid = solid_fraction / recipe.substance().molar_volume;
        let shares = births.doubtful.map(|count| (count / births.born).min(1.0));
        let doubts = [
            doubtful_since[0].map(|since| Doubt::LowBarrier {
                share: shares[0],
                since,
            }),
            doubtful_since[1].map(|since| Doubt::FewMolecules {
                share: shares[1],
                since,
            }),
            (solid_fraction > DENSE).then_some(Doubt::Dense {}),
        ];
        Self {
            time,
            temperature,
            volume: solution.volume,
            solute: solution.solute,
            precursor: solution.precursor,
            solubility,
            supersaturation: solution.solute / solubility,
            solid_fraction,
            solid_yield: if solid > 0.0 {
                solid / (solid + solution.solute + solution.precursor)
            } else {
                0.0
            },
            number_density: count_of(&panels),
            given: solution.given,
            overflowed: solution.overflowed,
            doubts: doubts.into_iter().flatten().collect(),
            panels,
        }
    }

    /// The sum of the radii to this power, over the crystals in one m³. The power 0 gives the number density.
    pub fn moment(&self, power: u8) -> f64 {
        let sums = self
            .panels
            .iter()
            .map(|panel| panel.sum_of(|radius| radius.powi(power.into())));
        sums.fold(0.0, |all, sum| all + sum)
    }

    /// In m, by number.
    ///
    /// # Errors
    /// There are no crystals.
    pub fn mean_radius(&self) -> Result<f64> {
        self.require_crystals("the mean radius")?;
        Ok(mean_radius_of(&self.panels))
    }

    /// The standard deviation of the radii, over their mean.
    ///
    /// # Errors
    /// There are no crystals.
    pub fn spread(&self) -> Result<f64> {
        self.require_crystals("the spread")?;
        Ok(spread_of(&self.panels))
    }

    /// The distribution by number, as some thousands of radii in m, which lie close enough for percentiles and histograms.
    ///
    /// # Errors
    /// There are no crystals.
    pub fn radii(&self) -> Result<WeightedSizes> {
        /// Each radius stands for about this share of the crystals, or of their range, at most.
        const SHARE: f64 = 5e-4;
        self.require_crystals("the distribution of radii")?;
        let [least, most] = range_of(&self.panels);
        let mut radii = Vec::new();
        for panel in &self.panels {
            if panel.is_discrete {
                radii.extend(panel.radii.into_iter().zip(panel.counts));
                continue;
            }
            let [low, high] = panel.range();
            let size = (panel.count() / self.number_density).max((high - low) / (most - least));
            let (pieces, first) = ((size / (SHARE * LANES as f64)) as usize + 2, radii.len());
            for piece in 0..pieces {
                let (found, density) = panel.at(&from_fn(|lane| {
                    (2 * (piece * LANES + lane) + 1) as f64 / (pieces * LANES) as f64 - 1.0
                }));
                radii.extend(found.into_iter().zip(density));
            }
            let total: f64 = radii[first..].iter().map(|each| each.1).sum();
            for (_, weight) in &mut radii[first..] {
                *weight *= panel.count() / total;
            }
        }
        radii.retain(|each| each.1 > 0.0);
        crate::support::sorting::sort_by(&mut radii, |a, b| a.0.total_cmp(&b.0));
        WeightedSizes::of_list(radii)
    }

    /// The number density, the mean radius and the spread of the crystals from this radius on.
    ///
    /// Without such crystals they are their limits as the last one vanishes: 0, the largest radius if any, and 0.
    pub(crate) fn seen_from(&self, least: f64) -> [f64; 3] {
        let seen = from_radius(&self.panels, least);
        match seen.is_empty() {
            true => [0.0, range_of(&self.panels)[1], 0.0],
            false => [count_of(&seen), mean_radius_of(&seen), spread_of(&seen)],
        }
    }

    fn require_crystals(&self, name: &str) -> Result<()> {
        match self.number_density > 0.0 {
            true => Ok(()),
            false => Err(Error::undefined(
                name,
                format!("the flask holds no crystals at {} s", self.time),
            )),
        }
    }
}

impl fmt::Debug for Aliquot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Aliquot")
            .field("time", &self.time)
            .field("temperature", &self.temperature)
            .field("volume", &self.volume)
            .field("solute", &self.solute)
            .field("precursor", &self.precursor)
            .field("solid_fraction", &self.solid_fraction)
            .field("number_density", &self.number_density)
            .field("mean_radius", &self.mean_radius().ok())
            .field("spread", &self.spread().ok())
            .field("doubts", &self.doubts)
            .finish_non_exhaustive()
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [barrier, molecules] = LEAST_SOUND;
        let (share, since, what) = match *self {
            Self::LowBarrier { share, since } => (
                share,
                since,
                format!("crossed a barrier below {barrier} kT"),
            ),
            Self::FewMolecules { share, since } => (
                share,
                since,
                format!("had a critical cluster of fewer than {molecules} molecules"),
            ),
            Self::Dense {} => {
                return write!(
                    f,
                    "the solid fraction is above {DENSE}, but the model is for dilute crystals"
                );
            }
        };
        write!(
            f,
            "{:.0}% of the nuclei {what}, from about {} s on, and classical theory is doubtful there",
            100.0 * share,
            rounded(since, 2)
        )
    }
}
