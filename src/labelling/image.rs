//! A segmented image, as the start of a run.

use ndarray::{ArrayRef, Dim, Dimension};

use super::owners::Label;
use super::shapes::bodies;
use crate::geometry::grid::Grid;
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::support::error::{Error, Result, out_of_memory, require_count, require_room_for};

/// A type that the labels of a segmented image can have: any integer of up to 64 bits, or an `f64` that is a whole number, as
/// `io::read_npy` gives them.
pub trait ImageLabel: Whole {}

impl<T: Whole> ImageLabel for T {}

/// Out of users' reach, so that the list of types can grow.
pub trait Whole: Copy {
    /// Itself as a label, or else as a number for the error.
    fn whole(self) -> Result<u64, f64>;
}

macro_rules! integers {
    ($($integer:ty),+) => {$(
        impl Whole for $integer {
            fn whole(self) -> Result<u64, f64> {
                u64::try_from(self as i128).map_err(|_| self as f64)
            }
        }
    )+};
}
integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);

impl Whole for f64 {
    fn whole(self) -> Result<u64, f64> {
        // From here on, reading a file may have rounded two labels to one.
        const AMBIGUOUS: f64 = (1_u64 << 53) as f64;
        match (0.0..AMBIGUOUS).contains(&self) && self.fract() == 0.0 {
            true => Ok(self as u64),
            false => Err(self),
        }
    }
}

/// The labelled sites of an image, as they were given. It is checked only when a model is built from it.
#[derive(Clone)]
pub(crate) struct Image {
    shape: Vec<usize>,
    /// Each site's index and label.
    labelled: Result<Vec<(usize, u64)>, Flaw>,
}

#[derive(Clone, Copy)]
enum Flaw {
    NoLabel { index: usize, value: f64 },
    NoMemory,
}

impl Image {
    pub(crate) fn new<const D: usize>(labels: &ArrayRef<impl ImageLabel, Dim<[usize; D]>>) -> Self
    where
        Dim<[usize; D]>: Dimension,
    {
        let read = || {
            let mut labelled = Vec::new();
            for (index, value) in labels.iter().enumerate() {
                let label = value
                    .whole()
                    .map_err(|value| Flaw::NoLabel { index, value })?;
                if label > 0 {
                    labelled.try_reserve(1).map_err(|_| Flaw::NoMemory)?;
                    labelled.push((index, label));
                }
            }
            Ok(labelled)
        };
        Self {
            shape: labels.shape().into(),
            labelled: read(),
        }
    }

    /// A seed for each crystal, at its site that is nearest to its centre, and the index and crystal of each full site.
    #[inline(never)]
    pub(crate) fn crystals<const D: usize>(
        self,
        grid: Grid<D>,
        tiling: Tiling,
    ) -> Result<(Seeds<D>, Vec<(usize, Label)>)> {
        const NAME: &str = "the image's labelled sites";
        grid.require_shape("the image", &self.shape)?;
        let volume = grid.volume();
        require_count("the number of sites", volume, 0..=1 << 31)?;
        let labelled = self.labelled.map_err(|flaw| match flaw {
            Flaw::NoMemory => out_of_memory::<(usize, u64)>(NAME, volume),
            Flaw::NoLabel { index, value } => {
                let name = format!("the label at {:?}", grid.site(index));
                Error::parameter(
                    name,
                    value,
                    "a whole number from 0 to 2^53, with 0 for no crystal",
                )
            }
        })?;
        let mut labels = Vec::new();
        require_room_for(NAME, &mut labels, labelled.len())?;
        labels.extend(labelled.iter().map(|&(_, label)| label));
        labels.dedup();
        labels.sort_unstable();
        labels.dedup();
        if labels.is_empty() {
            return Err(Error::undefined(
                "a start from this image",
                "it has no crystal, since all its labels are 0",
            ));
        }
        let crystal_of = |label| labels.partition_point(|&lower| lower < label) as Label;
        let mut full = Vec::new();
        require_room_for(NAME, &mut full, labelled.len())?;
        full.extend(
            labelled
                .into_iter()
                .map(|(index, label)| (index, crystal_of(label))),
        );
        let nearest = bodies(grid, tiling, labels.len(), full.iter().copied())
            .filter_map(|body| body.squared_distances().min_by(|a, b| a.1.total_cmp(&b.1)));
        Ok((Seeds::at(grid, nearest.map(|(site, _)| site))?, full))
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "an image of shape {:?}", self.shape)
    }
}
