//! A symmetric matrix, stored as its lower half.

use ndarray::{ArrayView1, ArrayViewMut1};

use crate::support::error::{Result, require_memory};

/// Row by row.
pub(crate) struct Triangle(Vec<f64>);

impl Triangle {
    /// Calls `entry(row, column)` on and below the diagonal.
    pub(super) fn new(rows: usize, entry: impl Fn(usize, usize) -> f64) -> Result<Self> {
        let bytes = rows as u64 * (rows as u64 + 1) / 2 * size_of::<f64>() as u64;
        require_memory(|| format!("the matrix of {rows} sinks"), bytes)?;
        let mut entries = Vec::with_capacity(rows * (rows + 1) / 2);
        for row in 0..rows {
            entries.extend((0..=row).map(|column| entry(row, column)));
        }
        Ok(Self(entries))
    }

    pub(super) fn times(&self, values: &[f64], product: &mut [f64]) {
        let mut rest = &self.0[..];
        for (index, &value) in values.iter().enumerate() {
            let row;
            (row, rest) = rest.split_at(index + 1);
            let left = ArrayView1::from(&row[..index]);
            product[index] = left.dot(&ArrayView1::from(&values[..index])) + row[index] * value;
            ArrayViewMut1::from(&mut product[..index]).scaled_add(value, &left);
        }
    }
}
