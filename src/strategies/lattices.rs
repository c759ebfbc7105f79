//! The coupled map lattices.

use ndarray::{Dim, Dimension};
use proptest::prelude::*;

use super::inputs::{VALID, concentration, nucleation, rates, seeds, share, stepping, supply};
use crate::geometry::grid::{Boundary, Field, Grid};
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::growth::nucleation::Nucleation;
use crate::growth::stepping::Stepping;
use crate::models::any::Model;
use crate::models::{Cml, CmlBuilder, CubicCml, HexagonalCml, LatticeModel, SquareCml};

/// A [`SquareCml`] with `b0` from 0 to 1 and `u0` up to 1.25, which fills the lattice.
pub fn square_cml() -> impl Strategy<Value = SquareCml> {
    cml()
}

/// A [`CubicCml`] with `b0` from 0 to 1 and `u0` up to 1.25, which fills the lattice.
pub fn cubic_cml() -> impl Strategy<Value = CubicCml> {
    cml()
}

/// A [`HexagonalCml`] with `b0` from 0 to 1 and `u0` up to 1.25, which fills the lattice.
pub fn hexagonal_cml() -> impl Strategy<Value = HexagonalCml> {
    (seeds(), rates::<3>(), lattice_options()).prop_map(|(seeds, rates, options)| {
        let builder = HexagonalCml::builder(&with_even_rows(&seeds), rates);
        options.applied_to(builder).build().expect(VALID)
    })
}

/// A square, cubic or triangular lattice with any mix of face factors, a rule, a start from an image, blocked sites, a
/// reservoir and a supply. Each keeps `total_mass() - fed()`.
///
/// The rule is `|site| site.factor * site.concentration.max(0.0).tanh()`. A model that has it needs it again to be loaded.
pub fn habit_model() -> impl Strategy<Value = Model> {
    habits(prop::bool::weighted(1.0 / 3.0))
}

pub(super) fn habits(
    has_rule: impl Strategy<Value = bool> + Clone,
) -> impl Strategy<Value = Model> {
    let square =
        (seeds::<2>(), rates::<2>(), habit(has_rule.clone())).prop_map(|(seeds, rates, habit)| {
            let builder = match habit.image(&seeds) {
                Some(labels) => Cml::builder_from_labels(seeds.grid(), &labels, rates),
                None => Cml::builder(&seeds, rates),
            };
            habit.built(builder, &seeds, 4).into()
        });
    let cubic =
        (seeds::<3>(), rates::<3>(), habit(has_rule.clone())).prop_map(|(seeds, rates, habit)| {
            let builder = match habit.image(&seeds) {
                Some(labels) => Cml::builder_from_labels(seeds.grid(), &labels, rates),
                None => Cml::builder(&seeds, rates),
            };
            habit.built(builder, &seeds, 6).into()
        });
    let triangular =
        (seeds::<2>(), rates::<3>(), habit(has_rule)).prop_map(|(seeds, rates, habit)| {
            let seeds = with_even_rows(&seeds);
            let builder = match habit.image(&seeds) {
                Some(labels) => HexagonalCml::builder_from_labels(seeds.grid(), &labels, rates),
                None => HexagonalCml::builder(&seeds, rates),
            };
            habit.built(builder, &seeds, 6).into()
        });
    prop_oneof![square, cubic, triangular]
}

/// Sites are drawn as numbers, and wrapped onto the lattice.
#[derive(Clone, Debug)]
struct Habit {
    options: LatticeOptions,
    face_factors: Option<[f64; 6]>,
    has_rule: bool,
    /// The sites of the image beside the seeds'. Without any, there is no image.
    pieces: Vec<usize>,
    blocked: Vec<usize>,
    reservoir: (Vec<usize>, f64),
    supply: f64,
}

fn habit(has_rule: impl Strategy<Value = bool>) -> impl Strategy<Value = Habit> {
    let sites = || {
        prop_oneof![
            Just(Vec::new()),
            prop::collection::vec(0..1000_usize, 1..=12)
        ]
    };
    let faces = prop::option::of(prop::array::uniform(flat_factor()));
    let reservoir = (sites(), prop_oneof![4 => concentration(), 1 => Just(0.0)]);
    (
        lattice_options(),
        faces,
        has_rule,
        sites(),
        sites(),
        reservoir,
        supply(),
    )
        .prop_map(
            |(options, face_factors, has_rule, pieces, blocked, reservoir, supply)| Habit {
                options,
                face_factors,
                has_rule,
                pieces,
                blocked,
                reservoir,
                supply,
            },
        )
}

impl Habit {
    fn image<const D: usize>(&self, seeds: &Seeds<D>) -> Option<Field<usize, D>>
    where
        Dim<[usize; D]>: Dimension,
    {
        let (grid, mut labels) = (seeds.grid(), vec![0; seeds.grid().volume()]);
        let centres = seeds.sites().iter().map(|&site| grid.index(site));
        for (number, site) in centres.chain(self.pieces.iter().copied()).enumerate() {
            labels[site % grid.volume()] = 1 + number % seeds.len();
        }
        (!self.pieces.is_empty()).then(|| grid.field(labels))
    }

    fn built<const D: usize, M: LatticeModel<D>>(
        self,
        builder: CmlBuilder<D, M>,
        seeds: &Seeds<D>,
        faces: usize,
    ) -> M
    where
        Dim<[usize; D]>: Dimension,
    {
        let (grid, volume) = (seeds.grid(), seeds.grid().volume());
        let mask = |sites: &[usize]| {
            let is_in = |sites: &[usize], index| sites.iter().any(|site| site % volume == index);
            let is_free = |index| {
                let square = |seed| seeds.covered_by(seed, Tiling::rectangular(D));
                let mut covered = (0..seeds.len()).flat_map(square);
                !is_in(&self.pieces, index) && covered.all(|site| site != grid.site(index))
            };
            grid.field(
                (0..volume)
                    .map(|index| is_in(sites, index) && is_free(index))
                    .collect(),
            )
        };
        let mut builder = self
            .options
            .applied_to(builder)
            .supply(self.supply)
            .blocked(&mask(&self.blocked));
        if let Some(factors) = self.face_factors {
            builder = builder.face_factors(&factors[..faces]);
        }
        if self.has_rule {
            builder = builder.rule(|site| site.factor * site.concentration.max(0.0).tanh());
        }
        let reservoir = mask(&self.reservoir.0) & !mask(&self.blocked);
        if reservoir.iter().any(|&is_in| is_in) {
            builder = builder.reservoir(&reservoir, self.reservoir.1);
        }
        builder.build().expect(VALID)
    }
}

/// The same seeds with one more row, if the triangular lattice needs that.
fn with_even_rows(seeds: &Seeds<2>) -> Seeds<2> {
    let ([rows, columns], boundaries) = (seeds.grid().shape(), seeds.grid().boundaries());
    let more = usize::from(boundaries[0] == Boundary::Periodic) * (rows % 2);
    let grid = Grid::new([rows + more, columns])
        .expect(VALID)
        .with_boundaries(boundaries);
    let points = Seeds::at(grid, seeds.sites().iter().copied()).expect(VALID);
    points
        .with_sides(seeds.sides().iter().copied())
        .expect(VALID)
}

fn cml<const D: usize>() -> impl Strategy<Value = Cml<D>> {
    (seeds(), rates::<D>(), lattice_options()).prop_map(|(seeds, rates, options)| {
        options
            .applied_to(Cml::builder(&seeds, rates))
            .build()
            .expect(VALID)
    })
}

#[derive(Clone, Copy, Debug)]
struct LatticeOptions {
    u0: f64,
    b0: f64,
    stepping: Stepping,
    nucleation: Option<Nucleation>,
}

fn lattice_options() -> impl Strategy<Value = LatticeOptions> {
    (concentration(), flat_factor(), stepping(), nucleation()).prop_map(
        |(u0, b0, stepping, nucleation)| LatticeOptions {
            u0,
            b0,
            stepping,
            nucleation,
        },
    )
}

impl LatticeOptions {
    fn applied_to<const D: usize, M: LatticeModel<D>>(
        self,
        builder: CmlBuilder<D, M>,
    ) -> CmlBuilder<D, M> {
        let builder = builder
            .concentration(self.u0)
            .flat_factor(self.b0)
            .stepping(self.stepping);
        self.nucleation
            .into_iter()
            .fold(builder, CmlBuilder::nucleation)
    }
}

fn flat_factor() -> impl Strategy<Value = f64> {
    prop_oneof![6 => share(), 1 => Just(0.005), 1 => Just(0.0)]
}
