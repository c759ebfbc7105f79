//! The largest eigenvalue of an operator that need not be symmetric, by Arnoldi's method.
//!
//! A full basis is cut back by Sorensen's implicit restart, which keeps all that it has learnt of
//! the largest eigenvalues. That is what tells nearly equal ones apart.

use ndarray::{Array1, Array2, ArrayView2, Axis, s};

use crate::support::chunks::largest;
use crate::support::error::{Error, Result};

const TOLERANCE: f64 = 1e-12;
/// A row of 1,000 evenly spaced sinks, the hardest kind of layout, takes 1,500.
const MAX_PRODUCTS: usize = 20_000;
/// Looking for the answer can cost as much as a product, so after the first few it is done more rarely.
const EXAMINED_AT_ONCE: usize = 20;
const PRODUCTS_PER_EXAMINATION: usize = 5;

/// Orthonormal vectors, and the operator among them. The last vector is what leads out of the rest.
struct Basis {
    /// One to a row.
    vectors: Array2<f64>,
    /// Upper Hessenberg, with one row more than columns.
    projection: Array2<f64>,
    /// The columns that are filled.
    size: usize,
}

/// The eigenvalue, if it is real, and its eigenvector. At most `capacity + 1` vectors are kept.
pub(crate) fn dominant_mode(
    mut times: impl FnMut(Array1<f64>) -> Result<Array1<f64>>,
    start: Array1<f64>,
    capacity: usize,
) -> Result<(f64, Array1<f64>)> {
    let mut basis = Basis {
        vectors: Array2::zeros((capacity + 1, start.len())),
        projection: Array2::zeros((capacity + 1, capacity)),
        size: 0,
    };
    basis.vectors.row_mut(0).assign(&(&start / norm(&start)));
    drop(start);
    let (mut products, mut residual) = (0, f64::INFINITY);
    while products < MAX_PRODUCTS {
        let image = times(basis.vectors.row(basis.size).to_owned())?;
        products += 1;
        let leads_on = basis.append(image);
        let size = basis.size;
        let is_due = products <= EXAMINED_AT_ONCE || size.is_multiple_of(PRODUCTS_PER_EXAMINATION);
        if is_due || size == capacity || !leads_on {
            let (value, weights) = dominant(basis.projection.slice(s![..size, ..size]));
            let mut misfit = basis.projection.slice(s![..=size, ..size]).dot(&weights);
            misfit.slice_mut(s![..size]).scaled_add(-value, &weights);
            residual = norm(&misfit) / value.abs();
            if residual <= TOLERANCE {
                return Ok((value, basis.combination(&weights)));
            }
            // A complex pair has converged, which no more products will make real.
            let outside = basis.projection[[size, size - 1]] * weights[size - 1];
            if !leads_on || (outside / value).abs() < TOLERANCE * residual {
                break;
            }
        }
        if size == capacity {
            basis.cut_back(capacity / 2);
        }
    }
    Err(Error::NotConverged {
        method: "the first mode",
        iterations: products,
        residual,
    })
}

impl Basis {
    /// Takes in the image of the last vector. Returns whether that leads out of the basis.
    fn append(&mut self, mut image: Array1<f64>) -> bool {
        let (column, length) = (self.size, norm(&image));
        // Twice, as once leaves too much rounding behind.
        for row in (0..=column).chain(0..=column) {
            let vector = self.vectors.row(row);
            let overlap = vector.dot(&image);
            self.projection[[row, column]] += overlap;
            image.scaled_add(-overlap, &vector);
        }
        self.size += 1;
        self.lead_out_along(image) > f64::EPSILON * length
    }

    /// Makes `outside` the last vector, and returns its length.
    fn lead_out_along(&mut self, outside: Array1<f64>) -> f64 {
        let length = norm(&outside);
        self.projection[[self.size, self.size - 1]] = length;
        let unit = outside / length.max(f64::MIN_POSITIVE);
        self.vectors.row_mut(self.size).assign(&unit);
        length
    }

    fn combination(&self, weights: &Array1<f64>) -> Array1<f64> {
        let mut sum = Array1::zeros(self.vectors.ncols());
        for (vector, &weight) in self.vectors.rows().into_iter().zip(weights) {
            sum.scaled_add(weight, &vector);
        }
        sum
    }

    /// Keeps `kept` vectors, from which the modes with the smaller eigenvalues have been filtered.
    fn cut_back(&mut self, kept: usize) {
        /// The vectors are rotated in parts this long, so that no second basis is needed.
        const VALUES_AT_ONCE: usize = 1024;
        let size = self.size;
        let mut square = self.projection.slice(s![..size, ..]).to_owned();
        let mut shifts = rough_eigenvalues(square.clone());
        shifts.sort_unstable_by(f64::total_cmp);
        let mut rotation = Array2::eye(size);
        for &shift in &shifts[..size - kept] {
            for turn in qr_step(&mut square, shift) {
                turn.columns_of(&mut rotation);
            }
        }

        let left_over = self.projection[[size, size - 1]] * rotation[[size - 1, kept - 1]];
        let mut outside = &self.vectors.row(size) * left_over;
        let rotation = rotation.slice(s![.., ..=kept]).reversed_axes();
        for mut part in self.vectors.axis_chunks_iter_mut(Axis(1), VALUES_AT_ONCE) {
            let rotated = rotation.dot(&part.slice(s![..size, ..]));
            part.slice_mut(s![..=kept, ..]).assign(&rotated);
        }
        outside.scaled_add(square[[kept, kept - 1]], &self.vectors.row(kept));
        self.projection.fill(0.0);
        let corner = s![..kept, ..kept];
        self.projection
            .slice_mut(corner)
            .assign(&square.slice(corner));
        self.size = kept;
        self.lead_out_along(outside);
    }
}

/// A rotation in the plane of the axes `first` and `first + 1`.
#[derive(Clone, Copy)]
struct Turn {
    first: usize,
    cosine: f64,
    sine: f64,
}

impl Turn {
    fn of(self, a: f64, b: f64) -> (f64, f64) {
        (
            self.cosine * a + self.sine * b,
            self.cosine * b - self.sine * a,
        )
    }

    fn rows_of(self, matrix: &mut Array2<f64>) {
        for column in self.first..matrix.ncols() {
            let (a, b) = ([self.first, column], [self.first + 1, column]);
            (matrix[a], matrix[b]) = self.of(matrix[a], matrix[b]);
        }
    }

    fn columns_of(self, matrix: &mut Array2<f64>) {
        for row in 0..matrix.nrows() {
            let (a, b) = ([row, self.first], [row, self.first + 1]);
            (matrix[a], matrix[b]) = self.of(matrix[a], matrix[b]);
        }
    }
}

/// One step of the QR algorithm on a Hessenberg matrix. Returns the rotations that it made.
fn qr_step(matrix: &mut Array2<f64>, shift: f64) -> Vec<Turn> {
    matrix.diag_mut().mapv_inplace(|entry| entry - shift);
    let mut turns = Vec::new();
    for first in 0..matrix.nrows() - 1 {
        let (sine, cosine) =
            f64::atan2(matrix[[first + 1, first]], matrix[[first, first]]).sin_cos();
        let turn = Turn {
            first,
            cosine,
            sine,
        };
        turn.rows_of(matrix);
        matrix[[first + 1, first]] = 0.0;
        turns.push(turn);
    }
    turns.iter().for_each(|turn| turn.columns_of(matrix));
    matrix.diag_mut().mapv_inplace(|entry| entry + shift);
    turns
}

/// Those of a Hessenberg matrix. A complex one comes out as some real number near it, which will do
/// for a shift: a poor one slows the search, but cannot falsify it.
fn rough_eigenvalues(mut matrix: Array2<f64>) -> Vec<f64> {
    /// A real eigenvalue takes two or three.
    const MAX_STEPS_EACH: usize = 8;
    let mut values = Vec::new();
    for last in (1..matrix.nrows()).rev() {
        for _ in 0..MAX_STEPS_EACH {
            let (corner, below) = (matrix[[last, last]], matrix[[last, last - 1]]);
            if below.abs() <= TOLERANCE * corner.abs() {
                break;
            }
            // Wilkinson's shift: of the last two rows' eigenvalues, the one nearer to the corner.
            let half_gap = (matrix[[last - 1, last - 1]] - corner) / 2.0;
            let discriminant = half_gap * half_gap + below * matrix[[last - 1, last]];
            let shift = corner + half_gap - discriminant.max(0.0).sqrt().copysign(half_gap);
            qr_step(&mut matrix, shift);
        }
        values.push(matrix[[last, last]]);
        matrix = matrix.slice(s![..last, ..last]).to_owned();
    }
    values.push(matrix[[0, 0]]);
    values
}

/// The largest eigenvalue of a small matrix and its unit eigenvector, if they are real.
fn dominant(matrix: ArrayView2<'_, f64>) -> (f64, Array1<f64>) {
    /// The power 2^48 tells eigenvalues apart that differ by the tolerance.
    const SQUARINGS: usize = 48;
    let mut power = matrix.to_owned();
    for _ in 0..SQUARINGS {
        power /= largest(&power);
        power = power.dot(&power);
    }
    let vector = &power.column(0) / norm(&power.column(0).to_owned());
    (vector.dot(&matrix.dot(&vector)), vector)
}

fn norm(values: &Array1<f64>) -> f64 {
    values.dot(values).sqrt()
}
