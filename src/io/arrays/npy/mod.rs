//! NumPy's .npy files.

mod header;
mod number_type;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use header::{CUT_SHORT, Header, read_at_most};
use ndarray::{ArrayRef, ArrayViewD, Dim, Dimension, ShapeBuilder};
use number_type::NumberType;

use super::site_value::SiteValue;
use crate::geometry::grid::{Field, Grid, IntoGrid};
use crate::support::atomic_file;
use crate::support::error::{Error, READER_NAME, Result, require_memory};

/// Writes an array for `numpy.load`, with the same shape and indices.
///
/// A file already at `path` is replaced whole or not at all.
///
/// ```
/// use polynuclear::{Rates, Seeds, SquareCml, io, ndarray::Array2};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("u.npy");
///
/// let ramp = Array2::from_shape_fn((30, 40), |(x, _)| 0.01 * x as f64);
/// io::write_npy(&ramp, &path)?;
///
/// let seeds = Seeds::random([30, 40], 5, 7)?;
/// let model = SquareCml::builder(&seeds, Rates { diffusion: 0.2, growth: 1.0 })
///     .concentration(io::read_npy(&path, seeds.grid())?)
///     .build()?;
/// assert_eq!(model.concentration(), ramp);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The file cannot be written.
pub fn write_npy<T: SiteValue, I: Dimension>(
    array: &ArrayRef<T, I>,
    path: impl AsRef<Path>,
) -> Result<()> {
    atomic_file::write(path.as_ref(), |out| {
        let header = Header {
            type_name: T::NUMPY_TYPE.into(),
            is_fortran_order: false,
            shape: array.shape().to_vec(),
        };
        header.write(out)?;
        array
            .iter()
            .try_for_each(|value| out.write_all(value.little_endian().as_ref()))
    })
}

/// Reads a field that `numpy.save` wrote: float32, float64, integers or booleans, in C or Fortran order and any
/// byte order.
///
/// Integers above 2<sup>53</sup> are rounded, and booleans become 0 and 1. See [`write_npy`] for an example.
///
/// # Errors
/// The file cannot be read, is damaged, holds another type, or does not have the lattice's shape.
pub fn read_npy<const D: usize>(
    path: impl AsRef<Path>,
    grid: impl IntoGrid<D>,
) -> Result<Field<f64, D>>
where
    Dim<[usize; D]>: Dimension,
{
    let path = path.as_ref();
    let mut file = File::open(path).map_err(|cause| Error::io(path, cause))?;
    read_field(&mut file, path, grid.into_grid()?)
}

/// Like [`read_npy`], from any reader.
///
/// # Errors
/// As for [`read_npy`].
pub fn read_npy_from<const D: usize>(
    mut reader: impl Read,
    grid: impl IntoGrid<D>,
) -> Result<Field<f64, D>>
where
    Dim<[usize; D]>: Dimension,
{
    read_field(&mut reader, Path::new(READER_NAME), grid.into_grid()?)
}

fn read_field<const D: usize>(
    reader: &mut dyn Read,
    path: &Path,
    grid: Grid<D>,
) -> Result<Field<f64, D>>
where
    Dim<[usize; D]>: Dimension,
{
    let name = format!("the array in {}", path.display());
    let (_, values) = read_array(reader, path, &|shape| grid.require_shape(&name, shape))?;
    Ok(grid.field(values))
}

/// The shape, and the values in row-major order. `require_shape` must bound their number.
pub(in crate::io) fn read_array(
    reader: &mut dyn Read,
    path: &Path,
    require_shape: &dyn Fn(&[usize]) -> Result<()>,
) -> Result<(Vec<usize>, Vec<f64>)> {
    let header = Header::read(reader, path)?;
    if header.type_name.contains('O') {
        let problem = "this file holds pickled Python objects; save the one array with numpy.save, \
            which for a _seg.npy is numpy.load(file, allow_pickle=True).item()['masks']";
        return Err(Error::format(path, problem));
    }
    require_shape(&header.shape)?;
    let volume: usize = header.shape.iter().product();
    let Some(number) = NumberType::named(&header.type_name) else {
        let problem = format!(
            "the values are of type '{}', not float32, float64, integers or booleans; convert with astype(float)",
            header.type_name
        );
        return Err(Error::format(path, problem));
    };
    // Two copies of the values exist at a time.
    let memory = 2 * size_of::<f64>() as u64 * volume as u64;
    require_memory(|| format!("reading {}", path.display()), memory)?;

    // One byte more than the field needs shows that there is too much, without reading it all.
    let length = number.size * volume;
    let bytes = read_at_most(reader, length + 1, path)?;
    if bytes.len() < length {
        return Err(Error::format(path, CUT_SHORT));
    }
    if bytes.len() > length {
        return Err(Error::format(
            path,
            "there is more data after the array's end",
        ));
    }

    let values = number.decode(bytes);
    if header.is_fortran_order {
        let shape = header.shape.clone().f();
        let stored = ArrayViewD::from_shape(shape, &values).expect("one value per site");
        return Ok((header.shape, stored.iter().copied().collect()));
    }
    Ok((header.shape, values))
}
