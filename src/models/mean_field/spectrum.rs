//! The decay rates and modes of Eq. 11.
//!
//! With `rate = (c + D)/a`, Eq. 13 reads `mean(A_j / (a - A_j)) = c/D`. One root `a` lies above each
//! distinct cell size. It is kept as a distance from the nearer size, which it may almost equal.

use ndarray::Array1;

use crate::kinetics::Rates;
use crate::support::error::{Error, Result};
use crate::support::parallel;

/// A pattern of concentration in the mean field that keeps its shape as it decays.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DecayMode {
    /// The pattern falls as `exp(-rate t)`.
    pub rate: f64,
    /// One value per cell, scaled so that the largest in magnitude is 1.
    pub concentration: Array1<f64>,
}

pub(super) struct Spectrum<'a> {
    cell_sizes: &'a [f64],
    rates: Rates,
    /// `c/D`, held where the roots have reached their limits to the last bit.
    ratio: f64,
    /// The distinct sizes, largest first.
    groups: Vec<Group>,
}

/// Cells of one size.
#[derive(Clone, Copy)]
struct Group {
    size: f64,
    count: usize,
    /// Their total size, over the number of all cells.
    weight: f64,
}

/// `a = pole + offset`.
#[derive(Clone, Copy)]
struct Root {
    pole: f64,
    offset: f64,
}

impl Root {
    fn above(self, size: f64) -> f64 {
        (self.pole - size) + self.offset
    }
}

impl<'a> Spectrum<'a> {
    pub(super) fn new(cell_sizes: &'a [f64], rates: Rates) -> Self {
        let mut sorted = cell_sizes.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        sorted.reverse();
        let group = |equal: &[f64]| {
            let weight = equal[0] * equal.len() as f64 / cell_sizes.len() as f64;
            Group {
                size: equal[0],
                count: equal.len(),
                weight,
            }
        };
        let groups = sorted.chunk_by(|a, b| a == b).map(group).collect();
        Self {
            cell_sizes,
            rates,
            ratio: rates.ratio().abs().clamp(1e-100, 1e100),
            groups,
        }
    }

    pub(super) fn slowest(&self) -> f64 {
        self.rate(0, self.root(0))
    }

    pub(super) fn rates(&self) -> Result<Vec<f64>> {
        /// The work grows as its square.
        const MAX_GROUPS: usize = 1 << 17;
        /// Fewer are not worth waking a thread for.
        const GROUPS_PER_TASK: usize = 64;
        if self.groups.len() > MAX_GROUPS {
            let allowed = "at most 2^17 for all decay rates at once; `mode` gives single ones";
            return Err(Error::parameter(
                "the number of distinct cell sizes",
                self.groups.len() as f64,
                allowed,
            ));
        }
        let root_rate = |index| self.rate(index, self.root(index));
        let roots = parallel::map(self.groups.len(), GROUPS_PER_TASK, &root_rate);
        let of_group = |(root, group): (f64, &Group)| {
            let on_pole = std::iter::repeat_n(self.rate_at(group.size), group.count - 1);
            std::iter::once(root).chain(on_pole).map(finite)
        };
        roots
            .into_iter()
            .zip(&self.groups)
            .flat_map(of_group)
            .collect()
    }

    pub(super) fn mode(&self, index: usize) -> Result<DecayMode> {
        let mut place = index;
        for (group_index, group) in self.groups.iter().enumerate() {
            if place < group.count {
                let (rate, shape) = if place == 0 {
                    self.mode_of_root(group_index)
                } else {
                    self.mode_on_pole(group.size, place)
                };
                let peak = shape.fold(
                    0.0_f64,
                    |peak, &u| if u.abs() > peak.abs() { u } else { peak },
                );
                return Ok(DecayMode {
                    rate: finite(rate)?,
                    concentration: shape / peak,
                });
            }
            place -= group.count;
        }
        let allowed = format!("below the number of cells, {}", self.cell_sizes.len());
        Err(Error::parameter(
            "the index of the mode",
            index as f64,
            allowed,
        ))
    }

    /// Eq. 12.
    fn mode_of_root(&self, group: usize) -> (f64, Array1<f64>) {
        let root = self.root(group);
        (
            self.rate(group, root),
            self.cell_sizes
                .iter()
                .map(|&size| root.offset / root.above(size))
                .collect(),
        )
    }

    /// The first `place` cells of this size, against the next one.
    fn mode_on_pole(&self, size: f64, place: usize) -> (f64, Array1<f64>) {
        let mut shape = Array1::zeros(self.cell_sizes.len());
        let equal = (0..self.cell_sizes.len()).filter(|&cell| self.cell_sizes[cell] == size);
        for (rank, cell) in equal.take(place + 1).enumerate() {
            shape[cell] = if rank < place { -1.0 } else { place as f64 };
        }
        (self.rate_at(size), shape)
    }

    fn rate(&self, group: usize, root: Root) -> f64 {
        let size = root.pole + root.offset;
        // The first root grows as D/c, so it must be divided into the D that it was found for.
        if group == 0 && self.ratio < 1.0 {
            self.rates.growth * ((1.0 + 1.0 / self.ratio) / size)
        } else {
            self.rate_at(size)
        }
    }

    fn rate_at(&self, size: f64) -> f64 {
        self.rates.growth / size + self.rates.diffusion / size
    }

    /// The root just above the size of `group`.
    fn root(&self, group: usize) -> Root {
        let pole = self.groups[group].size;
        let Some(larger) = group.checked_sub(1).map(|index| self.groups[index].size) else {
            let mean_size: f64 = self.groups.iter().map(|group| group.weight).sum();
            return self.refine(Root {
                pole,
                offset: 2.0 * mean_size / self.ratio,
            });
        };
        let middle = Root {
            pole,
            offset: (larger - pole) / 2.0,
        };
        let is_nearer_the_larger = self.excess(middle).0 > 0.0;
        self.refine(if is_nearer_the_larger {
            Root {
                pole: larger,
                offset: -middle.offset,
            }
        } else {
            middle
        })
    }

    /// Finds the root between `root` and its pole, by Newton's method in `1/offset`, in which the
    /// pole's own term is a straight line.
    fn refine(&self, mut root: Root) -> Root {
        /// Newton's method needs a handful. After it, one bisection for each bit closes any bracket.
        const NEWTON_ROUNDS: u32 = 32;
        /// It squares the error, so after a step this small none is left.
        const LAST_STEP: f64 = 1e-10;
        let side = root.offset.signum();
        let (mut near, mut far) = (0.0_f64, root.offset.abs());
        for round in 0..NEWTON_ROUNDS + u64::BITS {
            let (excess, slope) = self.excess(root);
            let distance = root.offset.abs();
            if excess * side > 0.0 {
                near = distance;
            } else {
                far = distance;
            }
            let newton = distance / (1.0 + excess / slope);
            if (newton - distance).abs() <= LAST_STEP * distance {
                return Root {
                    offset: side * newton,
                    ..root
                };
            }
            let is_useful = round < NEWTON_ROUNDS && near < newton && newton < far;
            let halfway = f64::from_bits(near.to_bits().midpoint(far.to_bits()));
            root.offset = side * if is_useful { newton } else { halfway };
        }
        root
    }

    /// The equation's left side less its right, and `offset` times the derivative of that.
    fn excess(&self, root: Root) -> (f64, f64) {
        self.groups
            .iter()
            .fold((-self.ratio, 0.0), |(excess, slope), group| {
                let inverse = root.above(group.size).recip();
                let term = group.weight * inverse;
                (excess + term, slope - term * (root.offset * inverse))
            })
    }
}

fn finite(rate: f64) -> Result<f64> {
    if rate.is_finite() {
        Ok(rate)
    } else {
        Err(Error::undefined(
            "a decay rate",
            "it is too large for an f64",
        ))
    }
}
