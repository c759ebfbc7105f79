//! The misfit of residuals that are linear in a step, and its least value within bounds.

#[derive(Clone, Debug)]
pub(super) struct Quadratic {
    /// The residuals' derivatives by each unknown.
    columns: Vec<Vec<f64>>,
    /// After the step `s` the misfit is `misfit + 2 s·gradient + s·curvature·s`.
    pub(super) misfit: f64,
    gradient: Vec<f64>,
    pub(super) curvature: Vec<Vec<f64>>,
}

pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

impl Quadratic {
    pub(super) fn new(columns: Vec<Vec<f64>>, residuals: &[f64]) -> Self {
        let products =
            |with: &[f64]| Vec::from_iter(columns.iter().map(|column| dot(column, with)));
        Self {
            misfit: dot(residuals, residuals),
            gradient: products(residuals),
            curvature: columns.iter().map(|column| products(column)).collect(),
            columns,
        }
    }

    /// With the same derivatives, but such that it has these `residuals` after this `step`.
    pub(super) fn through(&self, step: &[f64], mut residuals: Vec<f64>) -> Self {
        for (column, step) in self.columns.iter().zip(step) {
            residuals
                .iter_mut()
                .zip(column)
                .for_each(|(residual, slope)| *residual -= slope * step);
        }
        Self::new(self.columns.clone(), &residuals)
    }

    pub(super) fn after(&self, step: &[f64]) -> f64 {
        let rows = self.curvature.iter().zip(&self.gradient).zip(step);
        self.misfit
            + rows
                .map(|((row, gradient), own)| own * (2.0 * gradient + dot(row, step)))
                .sum::<f64>()
    }

    /// The step within `bounds` with the least misfit plus `damping` times its squared length, by the method of active sets.
    pub(super) fn least(&self, bounds: &[[f64; 2]], damping: f64) -> Vec<f64> {
        let count = bounds.len();
        let mut step = Vec::from_iter(bounds.iter().map(|&[low, high]| low.max(0.0).min(high)));
        let mut is_free = Vec::from_iter(bounds.iter().map(|[low, high]| low < high));
        let pull = |step: &[f64], index: usize| {
            -self.gradient[index] - dot(&self.curvature[index], step) - damping * step[index]
        };
        for _ in 0..10 * count {
            let pulls = Vec::from_iter((0..count).map(|index| pull(&step, index)));
            let change = self.solve(&is_free, damping, pulls);
            let bound = |index: usize| bounds[index][usize::from(change[index] > 0.0)];
            let (mut share, mut blocked) = (1.0, None);
            for index in (0..count).filter(|&index| change[index] != 0.0) {
                let room = (bound(index) - step[index]) / change[index];
                if room < share {
                    (share, blocked) = (room, Some(index));
                }
            }
            step.iter_mut()
                .zip(&change)
                .for_each(|(step, change)| *step += share * change);
            if let Some(index) = blocked {
                (step[index], is_free[index]) = (bound(index), false);
                continue;
            }
            let is_pulled_in = |&index: &usize| {
                let [low, high] = bounds[index];
                !is_free[index]
                    && if pull(&step, index) > 0.0 {
                        step[index] < high
                    } else {
                        step[index] > low
                    }
            };
            match (0..count).find(is_pulled_in) {
                Some(index) => is_free[index] = true,
                None => break,
            }
        }
        step
    }

    /// The least damping that keeps the step no longer than `reach`. An unknown that its bounds fix does not count.
    pub(super) fn damping_for(&self, bounds: &[[f64; 2]], reach: f64) -> f64 {
        let is_short = |exponent: f64| {
            let step = self.least(bounds, exponent.exp());
            let free = step
                .iter()
                .zip(bounds)
                .filter(|(_, [low, high])| low < high);
            free.map(|(step, _)| step * step).sum::<f64>() <= reach * reach
        };
        let (mut low, mut high) = (-12.0, 500.0);
        if is_short(low) {
            return 0.0;
        }
        while high - low > 0.1 {
            let middle = 0.5 * (low + high);
            *(if is_short(middle) {
                &mut high
            } else {
                &mut low
            }) = middle;
        }
        high.exp()
    }

    /// Column `index` of the inverse of the damped curvature, among the free unknowns.
    pub(super) fn inverse_column(&self, is_free: &[bool], damping: f64, index: usize) -> Vec<f64> {
        self.solve(
            is_free,
            damping,
            (0..is_free.len())
                .map(|other| f64::from(other == index))
                .collect(),
        )
    }

    /// Gauss's elimination, which needs no pivots for a positive matrix. Unknowns that are not free come out as 0.
    fn solve(&self, is_free: &[bool], damping: f64, mut sides: Vec<f64>) -> Vec<f64> {
        let (count, mut rows) = (sides.len(), self.curvature.clone());
        for (index, row) in rows.iter_mut().enumerate() {
            if !is_free[index] {
                row.fill(0.0);
                sides[index] = 0.0;
            }
            // Keeps it positive where unknowns have the same effect, or none.
            row[index] += damping + 1e-13 * row[index] + 1e-9;
        }
        for pivot in 0..count {
            let (above, below) = rows.split_at_mut(pivot + 1);
            for (index, row) in (pivot + 1..).zip(below) {
                let factor = row[pivot] / above[pivot][pivot];
                row.iter_mut()
                    .zip(&above[pivot])
                    .for_each(|(own, other)| *own -= factor * other);
                sides[index] -= factor * sides[pivot];
            }
        }
        for (index, row) in rows.iter().enumerate().rev() {
            sides[index] =
                (sides[index] - dot(&row[index + 1..], &sides[index + 1..])) / row[index];
        }
        sides
    }
}
