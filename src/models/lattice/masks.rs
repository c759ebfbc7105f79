//! The masks of blocked sites and of the reservoir.

use std::fmt;

use ndarray::{ArrayRef, Dimension};

use crate::engine::ClosedSite;
use crate::geometry::grid::Grid;
use crate::support::error::{Error, Result, require_room_for};

/// A mask as it was given. It is checked only when a model is built from it.
#[derive(Clone)]
pub(super) struct Mask {
    shape: Vec<usize>,
    /// In row-major order.
    is_set: Vec<bool>,
}

impl Mask {
    pub(super) fn new(mask: &ArrayRef<bool, impl Dimension>) -> Self {
        Self {
            shape: mask.shape().into(),
            is_set: mask.iter().copied().collect(),
        }
    }
}

impl fmt::Debug for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a mask of shape {:?}", self.shape)
    }
}

/// The sites of both masks. One that is in both is only blocked.
#[inline(never)]
pub(super) fn closed_sites<const D: usize>(
    grid: Grid<D>,
    blocked: Option<&Mask>,
    reservoir: Option<&Mask>,
) -> Result<Vec<ClosedSite>> {
    let mut volume = 0;
    for (name, mask) in [
        ("the mask of blocked sites", blocked),
        ("the reservoir's mask", reservoir),
    ] {
        if let Some(mask) = mask {
            grid.require_shape(name, &mask.shape)?;
            volume = grid.volume();
        }
    }
    let holds = |mask: Option<&Mask>, index: usize| mask.is_some_and(|mask| mask.is_set[index]);
    let is_held = |index| holds(reservoir, index) && !holds(blocked, index);
    if reservoir.is_some() && !(0..volume).any(is_held) {
        let reason =
            "its mask has no site that is true, other than those in the mask of blocked sites";
        return Err(Error::undefined("the reservoir", reason));
    }
    let indices = (0..volume).filter(|&index| holds(blocked, index) || holds(reservoir, index));
    let mut sites = Vec::new();
    require_room_for(
        "the list of blocked sites",
        &mut sites,
        indices.clone().count(),
    )?;
    sites.extend(indices.map(|index| ClosedSite {
        index,
        given: is_held(index).then_some([0.0; 2]),
    }));
    Ok(sites)
}
