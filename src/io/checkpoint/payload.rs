//! A model as bytes, in the oldest format that holds all of it, so that older releases open
//! what they can.

use std::io;

use super::kind::ModelKind;
use super::stream::{Decoder, Encoder};
use super::{habits, round, version_1, version_2};
use crate::engine::{EngineState, EngineView, SeedKind, SurfaceSettings};
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::growth::GrowthModel;
use crate::kinetics::Kinetics;
use crate::kinetics::ripening::Ripening;
use crate::models::any::{Model, on_model};
use crate::models::round::RoundModel;
use crate::models::{Cml, HexagonalCml, SeedPointModel, VoronoiMeanField};
use crate::support::error::{Error, Result};

/// A model that can be saved and loaded: those of this crate, and no other.
pub trait Checkpoint: GrowthModel + Stored {}

impl<const D: usize> Checkpoint for Cml<D> {}
impl<const D: usize> Checkpoint for SeedPointModel<D> {}
impl Checkpoint for HexagonalCml {}
impl Checkpoint for VoronoiMeanField {}
impl<const D: usize> Checkpoint for RoundModel<D> {}
impl Checkpoint for Model {}

/// No user can name it, which seals [`Checkpoint`].
pub trait Stored: Sized {
    /// `None` if it can be of any kind.
    const KIND: Option<ModelKind>;

    fn stored_kind(&self) -> ModelKind {
        Self::KIND.expect("a model that can be of any kind tells its own")
    }

    /// The oldest format that holds all of it.
    fn version(&self) -> u32;
    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()>;
    fn decode(input: &mut Decoder<'_>, kind: ModelKind) -> Result<Self>;
}

impl Stored for Model {
    const KIND: Option<ModelKind> = None;

    fn stored_kind(&self) -> ModelKind {
        on_model!(self, stored_kind())
    }

    fn version(&self) -> u32 {
        on_model!(self, version())
    }

    #[inline(never)]
    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        on_model!(self, encode(out))
    }

    #[inline(never)]
    fn decode(input: &mut Decoder<'_>, kind: ModelKind) -> Result<Self> {
        match kind {
            ModelKind::SquareCml => Stored::decode(input, kind).map(Self::SquareCml),
            ModelKind::CubicCml => Stored::decode(input, kind).map(Self::CubicCml),
            ModelKind::HexagonalCml => Stored::decode(input, kind).map(Self::HexagonalCml),
            ModelKind::SeedPoint2d => Stored::decode(input, kind).map(Self::SeedPoint2d),
            ModelKind::SeedPoint3d => Stored::decode(input, kind).map(Self::SeedPoint3d),
            ModelKind::VoronoiMeanField => Stored::decode(input, kind).map(Self::VoronoiMeanField),
            ModelKind::DiscModel => Stored::decode(input, kind).map(Self::DiscModel),
            ModelKind::SphereModel => Stored::decode(input, kind).map(Self::SphereModel),
        }
    }
}

impl<const D: usize> Stored for Cml<D> {
    const KIND: Option<ModelKind> = Some(if D == 2 {
        ModelKind::SquareCml
    } else {
        ModelKind::CubicCml
    });

    fn version(&self) -> u32 {
        version_for(&self.view())
    }

    #[inline(never)]
    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        encode_engine(out, self.seeds(), &self.view())
    }

    #[inline(never)]
    fn decode(input: &mut Decoder<'_>, kind: ModelKind) -> Result<Self> {
        let tiling = match kind {
            ModelKind::HexagonalCml => Tiling::Triangular,
            _ => Tiling::rectangular(D),
        };
        let (seeds, state) = decode_engine(input, SeedKind::Crystal, tiling)?;
        if state.settings.surface.ripening != Ripening::default() {
            return Err(Error::other("it ripens, which only point sinks do"));
        }
        Self::from_state(seeds, state)
    }
}

impl Stored for HexagonalCml {
    const KIND: Option<ModelKind> = Some(ModelKind::HexagonalCml);

    fn version(&self) -> u32 {
        self.0.version()
    }

    #[inline(never)]
    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        self.0.encode(out)
    }

    #[inline(never)]
    fn decode(input: &mut Decoder<'_>, kind: ModelKind) -> Result<Self> {
        Cml::decode(input, kind).map(Self)
    }
}

impl<const D: usize> Stored for SeedPointModel<D> {
    const KIND: Option<ModelKind> = Some(if D == 2 {
        ModelKind::SeedPoint2d
    } else {
        ModelKind::SeedPoint3d
    });

    fn version(&self) -> u32 {
        version_for(&self.view())
    }

    #[inline(never)]
    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        encode_engine(out, self.seeds(), &self.view())
    }

    #[inline(never)]
    fn decode(input: &mut Decoder<'_>, _: ModelKind) -> Result<Self> {
        let (seeds, state) = decode_engine(input, SeedKind::PointSink, Tiling::rectangular(D))?;
        if state.settings.surface.kinetics != Kinetics::default() {
            return Err(Error::other(
                "it has kinetics, which only the lattice models take",
            ));
        }
        Self::from_state(seeds, state)
    }
}

/// Its record is the same in both versions.
impl Stored for VoronoiMeanField {
    const KIND: Option<ModelKind> = Some(ModelKind::VoronoiMeanField);

    fn version(&self) -> u32 {
        1
    }

    #[inline(never)]
    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        version_1::put_mean_field(out, self.state())
    }

    #[inline(never)]
    fn decode(input: &mut Decoder<'_>, _: ModelKind) -> Result<Self> {
        Self::from_state(version_1::get_mean_field(input)?)
    }
}

impl<const D: usize> Stored for RoundModel<D> {
    const KIND: Option<ModelKind> = Some(if D == 2 {
        ModelKind::DiscModel
    } else {
        ModelKind::SphereModel
    });

    fn version(&self) -> u32 {
        round::version_for(self.state())
    }

    #[inline(never)]
    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        round::put_round::<D>(out, self.state())
    }

    #[inline(never)]
    fn decode(input: &mut Decoder<'_>, _: ModelKind) -> Result<Self> {
        Self::from_state(round::get_round::<D>(input)?)
    }
}

fn version_for(engine: &EngineView<'_>) -> u32 {
    if habits::are_needed(engine) {
        3
    } else if version_1::can_hold(engine.settings) {
        1
    } else {
        2
    }
}

fn encode_engine<const D: usize>(
    out: &mut Encoder<'_>,
    seeds: &Seeds<D>,
    engine: &EngineView<'_>,
) -> io::Result<()> {
    match version_for(engine) {
        1 => version_1::put_engine(out, seeds, engine),
        2 => version_2::put_engine(out, seeds, engine),
        _ => habits::put_engine(out, seeds, engine),
    }
}

fn decode_engine<const D: usize>(
    input: &mut Decoder<'_>,
    kind: SeedKind,
    tiling: Tiling,
) -> Result<(Seeds<D>, EngineState)> {
    let blank = &SurfaceSettings::new(kind, tiling);
    match input.version {
        1 => version_1::get_engine(input, blank),
        2 => version_2::get_engine(input, blank),
        _ => {
            let (seeds, mut state, had_rule) = habits::get_engine(input, blank)?;
            input.had_rule = had_rule;
            if had_rule {
                let rule = input
                    .rule
                    .clone()
                    .ok_or_else(|| Error::other("its rule is missing"))?;
                state.settings.surface.rule = Some(rule);
            }
            Ok((seeds, state))
        }
    }
}
