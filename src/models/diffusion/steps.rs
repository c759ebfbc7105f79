//! Eq. 1 on a user's own array.

use ndarray::{ArrayRef, Dim, Dimension};

use crate::engine::Medium;
use crate::engine::field::{Backend, Geometry, Weights};
use crate::geometry::grid::IntoGrid;
use crate::geometry::tiling::Tiling;
use crate::kinetics::require_stable_diffusion;
use crate::support::error::{Error, LARGEST_AMOUNT, Result};

/// Takes so many `steps` of the paper's Eq. 1, `u' = u + D (sum of the neighbours' u - 2d u)`, in place.
///
/// This is the kernel of the built-in models, for a model of your own. It gives the same bits as they do, on any threads
/// and instruction set. A bare shape is a periodic lattice; pass a [`Grid`](crate::Grid) for walls. Each call copies
/// the array to the kernel's own order and back, which costs as much as about 25 steps, so take many steps in one call
/// where you can.
///
/// ```
/// use polynuclear::{diffusion, ndarray::Array2};
///
/// let mut u = Array2::zeros((101, 101));
/// u[[50, 50]] = 1.0;
/// diffusion::diffuse([101, 101], &mut u, 0.2, 40)?;
///
/// // The variance along an axis grows by 2 D in each step.
/// let variance: f64 = u.indexed_iter().map(|((i, _), u)| u * (i as f64 - 50.0).powi(2)).sum();
/// assert!((variance - 16.0).abs() < 1e-12);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// # Errors
/// `u` does not have the lattice's shape, a value is not from -1e100 to 1e100, `diffusion` is not above 0 and at most
/// `1/(2d)`, or the lattice has more than 2<sup>31</sup> sites or does not fit in memory twice. `u` is then unchanged.
pub fn diffuse<const D: usize>(
    grid: impl IntoGrid<D>,
    u: &mut ArrayRef<f64, Dim<[usize; D]>>,
    diffusion: f64,
    steps: u64,
) -> Result<()>
where
    Dim<[usize; D]>: Dimension,
{
    let grid = grid.into_grid()?;
    grid.require_shape("the concentration", u.shape())?;
    require_stable_diffusion(diffusion, D)?;
    let is_valid = |value: &f64| value.abs() <= LARGEST_AMOUNT;
    if !u.fold(true, |all, value| all & is_valid(value))
        && let Some((index, &value)) = u.iter().enumerate().find(|(_, value)| !is_valid(value))
    {
        let name = format!("the concentration at {:?}", grid.site(index));
        return Err(Error::parameter(name, value, "from -1e100 to 1e100"));
    }
    if let Some(values) = u.as_slice_mut() {
        return diffuse_in_place(
            Geometry::new(grid, Tiling::rectangular(D)),
            values,
            diffusion,
            steps,
        );
    }
    let mut values: Vec<f64> = u.iter().copied().collect();
    diffuse_in_place(
        Geometry::new(grid, Tiling::rectangular(D)),
        &mut values,
        diffusion,
        steps,
    )?;
    u.iter_mut().zip(values).for_each(|(u, value)| *u = value);
    Ok(())
}

/// `u` is in row-major order.
fn diffuse_in_place(geometry: Geometry, u: &mut [f64], reach: f64, steps: u64) -> Result<()> {
    const MOST_AT_ONCE: u64 = 1 << 16;
    let backend = Backend::widest_within(geometry.row_sites());
    // Its sites stay unused. A type without them would be a second copy of the kernel to compile.
    let mut field = Medium::empty(geometry, backend, 0, 0)?;
    let weights = Weights {
        reach,
        ..Weights::default()
    };
    field.change_sites(|index, slab, offset| slab.level.u[offset] = u[index]);
    for taken in (0..steps).step_by(MOST_AT_ONCE as usize) {
        field.run(
            MOST_AT_ONCE.min(steps - taken) as usize,
            |storage, _, mut stretch| {
                while let Some(mut group) = stretch.next_group(storage) {
                    group.diffuse::<false>(storage, &weights);
                }
            },
        );
    }
    field.change_sites(|index, slab, offset| u[index] = slab.level.u[offset]);
    Ok(())
}
