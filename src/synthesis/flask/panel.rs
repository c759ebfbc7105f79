//! A part of the distribution, as eight crystals that each stand for a number of others.

use std::array::from_fn;
use std::f64::consts::PI;

use super::lanes::{
    LANES, LAST, Lanes, POINTS, Polynomial, WEIGHTS, largest, roughness, spanning, total,
};

/// The crystals are labelled from -1 to 1. Their radius, and their number per unit of label, are polynomials in the label.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Panel {
    /// At the Gauss-Lobatto points. All are positive.
    pub(super) radii: Lanes,
    /// Per m³, and times the points' weights, so that a moment is a plain sum.
    pub(super) counts: Lanes,
    /// Whether there is nothing between the eight radii.
    pub(super) is_discrete: bool,
}

impl Panel {
    /// `density` is the number per unit of label.
    pub(super) fn smooth(radii: Lanes, density: &Lanes) -> Self {
        Self {
            radii,
            counts: from_fn(|lane| WEIGHTS[lane] * density[lane].max(0.0)),
            is_discrete: false,
        }
    }

    /// With a density that is linear in the radius, and at its ends `1 ± tilt` times its mean.
    pub(super) fn trapezium(centre: f64, reach: f64, tilt: f64, count: f64) -> Self {
        Self::smooth(
            spanning(centre - reach, centre + reach),
            &from_fn(|lane| 0.5 * count * (1.0 + tilt * POINTS[lane])),
        )
    }

    pub(super) fn count(&self) -> f64 {
        total(&self.counts)
    }

    #[inline]
    pub(super) fn sum_of(&self, value: impl Fn(f64) -> f64) -> f64 {
        total(&from_fn(|lane| self.counts[lane] * value(self.radii[lane])))
    }

    pub(super) fn volume(&self) -> f64 {
        4.0 / 3.0 * PI * self.sum_of(|radius| radius * radius * radius)
    }

    pub(super) fn range(&self) -> [f64; 2] {
        [
            -largest(&self.radii.map(|radius| -radius)),
            largest(&self.radii),
        ]
    }

    pub(super) fn with_count(mut self, count: f64) -> Self {
        let own = self.count();
        self.counts = if own > 0.0 {
            self.counts.map(|each| each / own * count)
        } else {
            WEIGHTS.map(|weight| 0.5 * weight * count)
        };
        self
    }

    /// Relabelled so that its last radius is not below its first.
    pub(super) fn upright(mut self) -> Self {
        if self.radii[0] > self.radii[LAST] {
            self.radii.reverse();
            self.counts.reverse();
        }
        self
    }

    /// Whether a radius tells the label.
    pub(super) fn is_rising(&self) -> bool {
        !self.is_discrete
            && self
                .radii
                .windows(2)
                .all(|pair| pair[1] > pair[0] * (1.0 + 1e-12))
    }

    /// Whether it is at or near a fold, where the radius turns back. The number per unit of radius is then far from a polynomial.
    pub(super) fn is_bent(&self) -> bool {
        /// Of the slopes of the radius. Up to this, one polynomial follows the inverse to four digits.
        const MOST_RATIO: f64 = 3.0;
        let slopes = (0..LAST).map(|lane| {
            (self.radii[lane + 1] - self.radii[lane]) / (POINTS[lane + 1] - POINTS[lane])
        });
        let [least, most] = slopes.fold([f64::INFINITY, 0.0_f64], |[least, most], slope| {
            [least.min(slope), most.max(slope)]
        });
        !self.is_discrete && most > MOST_RATIO * least
    }

    pub(super) fn density(&self) -> Lanes {
        from_fn(|lane| self.counts[lane] / WEIGHTS[lane])
    }

    /// About how many of its crystals lie on the wrong side of some radius, if they had these `radii` and were interpolated.
    pub(super) fn misplaced(&self, radii: &Lanes) -> f64 {
        let [low, high] = Self {
            radii: *radii,
            ..*self
        }
        .range();
        self.count() * roughness(radii) / (high - low + 1e-7 * high)
    }

    /// How many of its crystals are smaller than each of these radii. It must be rising.
    pub(super) fn counts_below(&self, radii: &Lanes) -> Lanes {
        let radius = Polynomial::through(&self.radii);
        let slope = radius.derivative();
        let gaps = radii.map(|wanted| {
            self.radii[1..LAST]
                .iter()
                .filter(|&&radius| radius <= wanted)
                .count()
        });
        let within =
            |lane: usize, label: f64| label.max(POINTS[gaps[lane]]).min(POINTS[gaps[lane] + 1]);
        let mut labels: Lanes = from_fn(|lane| {
            let (low, high) = (gaps[lane], gaps[lane] + 1);
            let share = (radii[lane] - self.radii[low]) / (self.radii[high] - self.radii[low]);
            within(lane, POINTS[low] + share * (POINTS[high] - POINTS[low]))
        });
        // Newton's method, from a guess that is right to two digits.
        for _ in 0..3 {
            let (found, slopes) = (radius.at(&labels), slope.at(&labels));
            labels = from_fn(|lane| {
                within(
                    lane,
                    labels[lane] + (radii[lane] - found[lane]) / slopes[lane],
                )
            });
        }
        Polynomial::through(&self.density()).integral().at(&labels)
    }

    /// The radii and the densities at these labels.
    pub(super) fn at(&self, labels: &Lanes) -> (Lanes, Lanes) {
        let least = 0.5 * self.range()[0];
        let radii = Polynomial::through(&self.radii)
            .at(labels)
            .map(|radius| radius.max(least));
        (
            radii,
            Polynomial::through(&self.density())
                .at(labels)
                .map(|density| density.max(0.0)),
        )
    }

    pub(super) fn halves(&self) -> [Self; 2] {
        let halves = [[-1.0, 0.0], [0.0, 1.0]].map(|[low, high]| {
            let (radii, density) = self.at(&spanning(low, high));
            Self::smooth(radii, &density).upright()
        });
        let scale = self.count() / (halves[0].count() + halves[1].count());
        halves.map(|half| half.with_count(scale * half.count()))
    }

    /// With these radii, of which those that are 0 have dissolved. A smooth panel must be small for that, since only its moments are kept.
    pub(super) fn moved_to(&self, radii: &Lanes) -> Option<Self> {
        if radii.iter().all(|&radius| radius > 0.0) {
            return Some(Self {
                radii: *radii,
                ..*self
            });
        }
        let counts: Lanes = from_fn(|lane| {
            if radii[lane] > 0.0 {
                self.counts[lane]
            } else {
                0.0
            }
        });
        let filler = (0..LANES).find(|&lane| counts[lane] > 0.0)?;
        let radii = from_fn(|lane| radii[if counts[lane] > 0.0 { lane } else { filler }]);
        let lumps = Self {
            radii,
            counts,
            is_discrete: true,
        };
        Some(if self.is_discrete {
            lumps
        } else {
            Self::like(&[lumps]).unwrap_or(lumps)
        })
    }

    /// One panel with the number, mean, variance and nearly the skewness of these, unless it would reach a radius of 0.
    pub(super) fn like(panels: &[Self]) -> Option<Self> {
        let count: f64 = panels.iter().map(Self::count).sum();
        let mean_of = |value: &dyn Fn(f64) -> f64| {
            panels.iter().map(|panel| panel.sum_of(value)).sum::<f64>() / count
        };
        let mean = mean_of(&|radius| radius);
        let variance = mean_of(&|radius| (radius - mean).powi(2)).max((1e-10 * mean).powi(2));
        let skewness = mean_of(&|radius| (radius - mean).powi(3)) / variance.powf(1.5);
        let variance_at = |tilt: f64| 1.0 / 3.0 - tilt * tilt / 9.0;
        let mut tilt = 0.0_f64;
        for _ in 0..6 {
            tilt = (skewness * variance_at(tilt).powf(1.5)
                / (2.0 * tilt * tilt / 27.0 - 2.0 / 15.0))
                .clamp(-1.0, 1.0);
        }
        let reach = (variance / variance_at(tilt)).sqrt();
        let centre = mean - reach * tilt / 3.0;
        (reach < centre).then(|| Self::trapezium(centre, reach, tilt, count))
    }
}
