//! The data, the model, and the residuals between them.

use statrs::function::gamma::checked_gamma_ur;

use super::quadratic::Quadratic;

/// A misfit that the stated errors would give more rarely than this is too large.
pub(crate) const LEAST_CHANCE: f64 = 0.01;
/// A value below this share of the measured one counts as that share, so that its logarithm is finite.
const LEAST_RATIO: f64 = 1e-40;
/// Its square can still be summed.
const LARGEST_RESIDUAL: f64 = 1e100;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Datum {
    pub(crate) value: f64,
    pub(crate) error: f64,
    /// With the error of the datum before, which must itself have none.
    pub(crate) correlation: f64,
}

pub(crate) struct Trial {
    /// One for each datum, unless the trial failed.
    pub(crate) values: Option<Vec<f64>>,
    /// In any unit that does not depend on the machine.
    pub(crate) work: u64,
}

pub(crate) trait Model: Sync {
    /// A trial fails as soon as it has taken `most_work`.
    fn at(&self, place: &[f64], most_work: u64) -> Trial;

    /// Hears that the best fit is known, and that the intervals come next.
    fn has_fitted(&self) {}
}

pub(crate) struct Problem<'a> {
    pub(crate) model: &'a dyn Model,
    pub(crate) data: &'a [Datum],
    pub(crate) unknowns: usize,
    /// What a trial may always take.
    pub(crate) ample_work: u64,
}

/// A place at which the model has values.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub(super) place: Vec<f64>,
    pub(super) values: Vec<f64>,
    pub(super) work: u64,
}

/// How a residual is taken. The two agree where the model is near the data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    /// The difference, of which the likelihood speaks.
    Plain,
    /// The logarithm of the ratio, which still shows the way where the model is off by many powers of ten.
    Logarithmic,
}

impl Datum {
    fn is_logarithmic(&self, scale: Scale) -> bool {
        scale == Scale::Logarithmic && self.value > 2.0 * self.error
    }

    /// The residual, and its derivative by the model's value.
    fn residual(&self, value: f64, scale: Scale) -> [f64; 2] {
        let plain = (value - self.value) / self.error;
        if scale == Scale::Plain {
            [
                plain.clamp(-LARGEST_RESIDUAL, LARGEST_RESIDUAL),
                self.error.recip(),
            ]
        } else if !self.is_logarithmic(scale) {
            // A datum that may be 0 has no logarithm, but too large a value should still count as one.
            [
                4.0 * (0.25 * plain).asinh(),
                (self.error * (0.25 * plain).hypot(1.0)).recip(),
            ]
        } else {
            let (weight, least) = (self.value / self.error, LEAST_RATIO * self.value);
            [
                weight * (value.max(least) / self.value).ln(),
                if value > least { weight / value } else { 0.0 },
            ]
        }
    }
}

/// The derivative from one step. Most values are nearly powers or exponentials of the unknowns, so it is taken of the logarithm.
pub(crate) fn slope(value: f64, stepped: f64, step: f64) -> f64 {
    let ratio = stepped / value;
    match ratio > 0.1 && ratio < 10.0 {
        true => value * ratio.ln() / step,
        false => (stepped - value) / step,
    }
}

impl Problem<'_> {
    /// The point at `place`, unless the model fails there, or takes far longer than at a point `nearby`.
    pub(super) fn point(&self, place: Vec<f64>, nearby: &Point) -> Option<Point> {
        let Trial { values, work } = self.model.at(&place, self.ample_work.max(8 * nearby.work));
        Some(Point {
            place,
            values: values?,
            work,
        })
    }

    pub(super) fn residuals(&self, values: &[f64], scale: Scale) -> Vec<f64> {
        self.independent(&|index| self.data[index].residual(values[index], scale)[0])
    }

    pub(super) fn misfit(&self, values: &[f64], scale: Scale) -> f64 {
        self.residuals(values, scale)
            .iter()
            .map(|residual| residual * residual)
            .sum()
    }

    /// The misfit around `values`, if the residuals were linear. `slopes` has the values' derivatives by each unknown.
    pub(super) fn quadratic(&self, values: &[f64], slopes: &[Vec<f64>], scale: Scale) -> Quadratic {
        let column = |slopes: &Vec<f64>| {
            self.independent(&|index| {
                let slope = self.data[index].residual(values[index], scale)[1] * slopes[index];
                slope.clamp(-LARGEST_RESIDUAL, LARGEST_RESIDUAL)
            })
        };
        Quadratic::new(
            slopes.iter().map(column).collect(),
            &self.residuals(values, scale),
        )
    }

    /// Whether the model has nothing where something was measured, as where no crystal forms.
    pub(super) fn is_barren(&self, values: &[f64]) -> bool {
        (self.data.iter().zip(values)).any(|(datum, &value)| {
            datum.is_logarithmic(Scale::Logarithmic) && value <= LEAST_RATIO * datum.value
        })
    }

    /// Takes out of each residual what it shares with the one before.
    fn independent(&self, residual: &dyn Fn(usize) -> f64) -> Vec<f64> {
        let own = |(index, datum): (usize, &Datum)| match datum.correlation {
            0.0 => residual(index),
            shared => {
                (residual(index) - shared * residual(index - 1)) / (1.0 - shared * shared).sqrt()
            }
        };
        self.data.iter().enumerate().map(own).collect()
    }
}

/// That of a χ² of at least `misfit`. Without a degree of freedom the misfit should be 0, and is judged as with one.
pub(super) fn chance_of(misfit: f64, freedom: usize) -> f64 {
    checked_gamma_ur(0.5 * freedom.max(1) as f64, 0.5 * misfit.clamp(1e-9, 1e100)).unwrap_or(0.0)
}
