//! The model as its equations stand, with Ewald's own sums and dense matrices.

use std::f64::consts::PI;

use polynuclear::round::RoundModel;
use statrs::function::erf::erfc;

use super::size_of;

pub struct Plain<const D: usize> {
    model: RoundModel<D>,
    /// The nearest distance, and `H`.
    pairs: Vec<Vec<(f64, f64)>>,
}

fn free(dimensions: usize, distance: f64) -> f64 {
    if dimensions == 3 {
        1.0 / (4.0 * PI * distance)
    } else {
        -distance.ln() / (2.0 * PI)
    }
}

/// `E1(x) + ln(x)`, by its series.
fn smooth_exponential_integral(x: f64) -> f64 {
    let mut term = -1.0;
    let series = (1..120).map(|n| {
        term *= -x / f64::from(n);
        term / f64::from(n)
    });
    series.sum::<f64>() - 0.577_215_664_901_532_9
}

/// All whole vectors within these bounds.
fn lattice<const D: usize>(bounds: [i32; D]) -> impl Iterator<Item = [f64; D]> {
    (0..bounds.iter().map(|bound| 2 * bound + 1).product()).map(move |mut place: i32| {
        bounds.map(|bound| {
            let along = place % (2 * bound + 1) - bound;
            place /= 2 * bound + 1;
            f64::from(along)
        })
    })
}

/// The nearest distance between two points, and `H` there.
fn regular_part<const D: usize>(sides: [f64; D], from: [f64; D], to: [f64; D]) -> (f64, f64) {
    /// Terms fall as the Gaussian of this.
    const CUT: f64 = 4.3;
    let volume: f64 = sides.iter().product();
    let alpha = PI.sqrt() / volume.powf(1.0 / D as f64);
    let offset: [f64; D] = std::array::from_fn(|axis| {
        let direct = to[axis] - from[axis];
        direct - sides[axis] * (direct / sides[axis]).round()
    });
    let length = |vector: [f64; D]| vector.iter().map(|along| along * along).sum::<f64>().sqrt();

    let mut total = -1.0 / (4.0 * alpha * alpha * volume);
    for image in lattice(sides.map(|side| (CUT / alpha / side + 0.5) as i32)) {
        let distance = length(std::array::from_fn(|axis| {
            offset[axis] + image[axis] * sides[axis]
        }));
        let (is_nearest, scaled) = (image == [0.0; D], alpha * distance);
        if scaled > CUT {
            total -= if is_nearest { free(D, distance) } else { 0.0 };
            continue;
        }
        let screened_less_free = match D {
            3 if distance == 0.0 => -alpha / (2.0 * PI.powf(1.5)),
            3 => (erfc(scaled) - 1.0) * free(3, distance),
            _ => smooth_exponential_integral(scaled * scaled) / (4.0 * PI) + free(2, alpha),
        };
        total += screened_less_free + if is_nearest { 0.0 } else { free(D, distance) };
    }
    for periods in lattice(sides.map(|side| (CUT * alpha * side / PI) as i32))
        .filter(|&periods| periods != [0.0; D])
    {
        let wave: [f64; D] = std::array::from_fn(|axis| 2.0 * PI * periods[axis] / sides[axis]);
        let (squared, phase) = (
            length(wave).powi(2),
            (0..D).map(|axis| wave[axis] * offset[axis]).sum::<f64>(),
        );
        total += (-squared / (4.0 * alpha * alpha)).exp() * phase.cos() / (squared * volume);
    }
    (length(offset), total)
}

impl<const D: usize> Plain<D> {
    /// It takes the model's settings and its present state.
    pub fn of(model: &RoundModel<D>) -> Self {
        let centres = model.centres();
        let row = |&from: &[f64; D]| {
            centres
                .iter()
                .map(|&to| regular_part(model.sides(), from, to))
                .collect()
        };
        Self {
            model: model.clone(),
            pairs: centres.iter().map(row).collect(),
        }
    }

    pub fn present_rates(&self) -> Vec<f64> {
        self.rates(&self.model.radii(), self.model.concentration())
    }

    /// Outside all crystals.
    pub fn concentration_at(&self, point: [f64; D]) -> f64 {
        let potential = |(centre, rate): ([f64; D], f64)| {
            let (distance, regular) = regular_part(self.model.sides(), centre, point);
            (free(D, distance) + regular) * rate
        };
        let total: f64 = self
            .model
            .centres()
            .into_iter()
            .zip(self.present_rates())
            .map(potential)
            .sum();
        self.model.concentration() - total / self.model.material().diffusivity()
    }

    /// The sizes after `time`, by the midpoint rule in so many equal steps. No crystal may dissolve.
    pub fn sizes_after(&self, time: f64, steps: usize) -> Vec<f64> {
        let (step, volume) = (
            time / steps as f64,
            self.model.sides().iter().product::<f64>(),
        );
        let moved = |(sizes, concentration): &(Vec<f64>, f64), by: &(Vec<f64>, f64), time: f64| {
            let radii: Vec<f64> =
                by.0.iter()
                    .map(|size| (size / size_of(D, 1.0)).powf(1.0 / D as f64))
                    .collect();
            let rates = self.rates(&radii, by.1);
            let sizes = sizes
                .iter()
                .zip(&rates)
                .map(|(size, rate)| size + time * rate)
                .collect();
            (
                sizes,
                concentration + time * (self.model.supply() - rates.iter().sum::<f64>() / volume),
            )
        };
        let start = (super::sizes(&self.model), self.model.concentration());
        (0..steps)
            .fold(start, |state, _| {
                moved(&state, &moved(&state, &state, step / 2.0), step)
            })
            .0
    }

    fn rates(&self, radii: &[f64], concentration: f64) -> Vec<f64> {
        let (material, factors) = (self.model.material(), self.model.rate_factors());
        let volume: f64 = self.model.sides().iter().product();
        let living: Vec<usize> = (0..radii.len())
            .filter(|&label| radii[label] > 0.0)
            .collect();
        let equation = |&i: &usize| {
            let entry = |&j: &usize| {
                let (distance, regular) = self.pairs[i][j];
                let distance = if i == j {
                    radii[i]
                } else {
                    distance.max(radii[i] + radii[j])
                };
                let m = free(D, distance)
                    + regular
                    + (radii[i].powi(2) + radii[j].powi(2)) / (2.0 * D as f64 * volume);
                let surface = D as f64 * size_of(D, radii[i]) / radii[i];
                m / material.diffusivity()
                    + f64::from(i == j) / (material.attachment_velocity() * factors[i] * surface)
            };
            let drive = concentration
                - material.solubility() * (material.capillary_length() / radii[i]).exp();
            living.iter().map(entry).chain([drive]).collect()
        };
        let mut rows: Vec<Vec<f64>> = living.iter().map(equation).collect();
        for pivot in 0..rows.len() {
            let lead = rows[pivot].clone();
            for (_, row) in rows
                .iter_mut()
                .enumerate()
                .filter(|&(index, _)| index != pivot)
            {
                let factor = row[pivot] / lead[pivot];
                row.iter_mut()
                    .zip(&lead)
                    .for_each(|(entry, lead)| *entry -= factor * lead);
            }
        }
        let mut rates = vec![0.0; radii.len()];
        for (index, (&label, row)) in living.iter().zip(&rows).enumerate() {
            rates[label] = row[living.len()] / row[index];
        }
        rates
    }
}
