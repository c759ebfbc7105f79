//! The models that a checkpoint can hold.

use std::fmt;

/// Which model a checkpoint holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModelKind {
    /// [`SquareCml`](crate::SquareCml).
    SquareCml,
    /// [`CubicCml`](crate::CubicCml).
    CubicCml,
    /// [`SeedPointModel`](crate::SeedPointModel) in 2D.
    SeedPoint2d,
    /// [`SeedPointModel`](crate::SeedPointModel) in 3D.
    SeedPoint3d,
    /// [`VoronoiMeanField`](crate::VoronoiMeanField).
    VoronoiMeanField,
    /// [`DiscModel`](crate::DiscModel).
    DiscModel,
    /// [`SphereModel`](crate::SphereModel).
    SphereModel,
    /// [`HexagonalCml`](crate::HexagonalCml).
    HexagonalCml,
}

impl fmt::Display for ModelKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::SquareCml => "SquareCml",
            Self::CubicCml => "CubicCml",
            Self::SeedPoint2d => "SeedPointModel<2>",
            Self::SeedPoint3d => "SeedPointModel<3>",
            Self::VoronoiMeanField => "VoronoiMeanField",
            Self::DiscModel => "DiscModel",
            Self::SphereModel => "SphereModel",
            Self::HexagonalCml => "HexagonalCml",
        })
    }
}
