//! The factor `b` by the face that a site lies on, and by a rule of one's own.

use crate::flatness::{self, Contacts};
use crate::geometry::tiling::{MAX_NEIGHBOURS, Tiling};
use crate::support::error::{Error, Result, require_within};

/// What a [rule of your own](crate::models::CmlBuilder::rule) is told of a site.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct InterfaceSite<const D: usize> {
    /// Its `u` after this step's diffusion.
    pub concentration: f64,
    /// The `b` that it would have without the rule.
    pub factor: f64,
    /// The crystal that it belongs to, as an index into [`crystals`](crate::GrowthModel::crystals).
    pub label: u32,
    /// Its indices on the lattice.
    pub position: [usize; D],
    /// How many of its neighbours were crystal when the step began. For a nucleus this is always 0.
    pub crystal_neighbours: usize,
}

/// `b` on each face. Those beyond a lattice's directions are not read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FaceFactors([f64; MAX_NEIGHBOURS]);

impl FaceFactors {
    pub(crate) fn even(b0: f64) -> Self {
        Self([b0; MAX_NEIGHBOURS])
    }

    pub(crate) fn new(factors: &[f64], tiling: Tiling) -> Result<Self> {
        if factors.len() != tiling.neighbours() {
            let allowed = format!(
                "[{}], one factor for each direction of the lattice",
                tiling.neighbours()
            );
            return Err(Error::shape(
                "the list of face factors",
                &[factors.len()],
                allowed,
            ));
        }
        let mut faces = Self::even(0.0);
        for (face, &factor) in factors.iter().enumerate() {
            let name = format!("the factor of face {face}");
            faces.0[face] = require_within(&name, factor, 0.0..=1.0)?;
        }
        Ok(faces)
    }

    pub(crate) fn of(&self, tiling: Tiling) -> &[f64] {
        &self.0[..tiling.neighbours()]
    }

    /// `b` at a site with these `contacts`, if it is flat. A corner is as slow as the slower of its two edges.
    pub(crate) fn at(&self, contacts: Contacts, tiling: Tiling) -> Option<f64> {
        flatness::faces(contacts, tiling).map(|[one, other]| self.0[one].min(self.0[other]))
    }
}
