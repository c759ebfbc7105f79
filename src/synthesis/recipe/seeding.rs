//! Crystals that are added, and how a list of their radii is read.

use super::laws::RADII;
use super::quantity::{require_in, require_time};
use crate::statistics::WeightedSizes;
use crate::support::error::{Result, require_count};
use crate::support::sorting::sort_by;

/// From so many radii on, a list is a sample of a smooth distribution.
const FEWEST_IN_A_SAMPLE: usize = 16;
const MOST_RADII: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(crate) struct Seeding {
    pub(crate) time: f64,
    pub(crate) count: f64,
    /// Each with its weight.
    pub(crate) radii: Vec<(f64, f64)>,
    /// Of each radius's class, or none.
    pub(crate) edges: Vec<[f64; 2]>,
}

/// A share of the seeds, spread evenly over `centre ± reach`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    pub(crate) centre: f64,
    pub(crate) reach: f64,
    pub(crate) share: f64,
}

impl Seeding {
    pub(super) fn new(time: f64, count: f64, radii: &WeightedSizes) -> Self {
        Self {
            time,
            count,
            radii: radii
                .sizes()
                .iter()
                .copied()
                .zip(radii.shares().iter().copied())
                .collect(),
            edges: radii.edges().unwrap_or_default().to_vec(),
        }
    }

    pub(super) fn require_valid(&self) -> Result<()> {
        require_time("the time of seeding", self.time)?;
        require_in("the number of seeds", "all", self.count, 0.0..=1e50)?;
        require_count(
            "the number of the seeds' radii",
            self.radii.len(),
            1..=MOST_RADII,
        )?;
        if !self.edges.is_empty() {
            require_count(
                "the number of the seeds' classes",
                self.edges.len(),
                self.radii.len()..=self.radii.len(),
            )?;
        }
        for &(radius, weight) in self.radii.iter().filter(|class| class.1 != 0.0) {
            require_in("a seed's radius", "m", radius, RADII)?;
            require_in(
                "the weight of a seed's radius",
                "any unit",
                weight,
                0.0..=1e100,
            )?;
        }
        let total = self.radii.iter().map(|class| class.1).sum();
        require_in(
            "the weight of the seeds' radii",
            "any unit",
            total,
            1e-100..=f64::MAX,
        )
    }

    /// In rising order. A few radii stay as they are. Classes and samples are spread out, so that they do not dissolve in jerks,
    /// but keep their total volume and their relative width.
    pub(crate) fn classes(&self) -> Vec<Class> {
        let total: f64 = self.radii.iter().map(|class| class.1).sum();
        let class = |(index, &(centre, weight)): (usize, &(f64, f64))| {
            let reach = self
                .edges
                .get(index)
                .map_or(0.0, |[low, high]| (centre - low).min(high - centre));
            Class {
                centre,
                reach: reach.max(0.0),
                share: weight / total,
            }
        };
        let mut classes: Vec<Class> = self
            .radii
            .iter()
            .enumerate()
            .map(class)
            .filter(|class| class.share > 0.0)
            .collect();
        sort_by(&mut classes, |a, b| a.centre.total_cmp(&b.centre));
        classes.dedup_by(|later, kept| {
            let is_same = later.centre == kept.centre;
            kept.share += if is_same { later.share } else { 0.0 };
            is_same
        });
        let count = classes.len();
        if self.edges.is_empty() && count < FEWEST_IN_A_SAMPLE {
            return classes;
        }

        let mean_of = |classes: &[Class], value: &dyn Fn(&Class) -> f64| {
            classes
                .iter()
                .map(|class| class.share * value(class))
                .sum::<f64>()
        };
        let mean = mean_of(&classes, &|class| class.centre);
        let variance = mean_of(&classes, &|class| (class.centre - mean).powi(2));
        let cube = mean_of(&classes, &|class| class.centre.powi(3));
        for index in 0..count {
            if self.edges.is_empty() {
                let (before, after) = (index.saturating_sub(1), (index + 1).min(count - 1));
                let gap =
                    (classes[after].centre - classes[before].centre) / (after - before) as f64;
                classes[index].reach = (0.5 * gap).min(0.5 * variance.sqrt());
            }
            classes[index].reach = classes[index].reach.min(0.99 * classes[index].centre);
        }
        let added = mean_of(&classes, &|class| class.reach.powi(2) / 3.0);
        let narrowing = if added > 0.0 {
            (variance / (variance + added)).sqrt()
        } else {
            1.0
        };
        for class in &mut classes {
            (class.centre, class.reach) = (
                mean + narrowing * (class.centre - mean),
                narrowing * class.reach,
            );
        }
        let scale = (cube
            / mean_of(&classes, &|class| {
                class.centre * (class.centre.powi(2) + class.reach.powi(2))
            }))
        .cbrt();
        for class in &mut classes {
            (class.centre, class.reach) = (scale * class.centre, scale * class.reach);
        }
        classes
    }
}
