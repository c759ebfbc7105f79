//! What holds for all shapes, seeds and parameters.

use polynuclear::approx::{assert_abs_diff_eq, assert_relative_eq};
use polynuclear::kinetics::Kinetics;
use polynuclear::labelling::{self, Phase};
use polynuclear::ndarray::{ArrayD, Dim, Dimension};
use polynuclear::{Boundary, Cml, Grid, GrowthModel, Rates, Seeds, flatness, strategies};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::plain::Plain;

#[derive(Clone, Debug)]
struct Case<const D: usize> {
    seeds: Seeds<D>,
    rates: Rates,
    factors: Vec<f64>,
    u0: f64,
    /// How far the initial field departs from `u0`, from 0 to 1.
    ripple: f64,
    steps: u64,
}

impl<const D: usize> Case<D>
where
    Dim<[usize; D]>: Dimension,
{
    fn for_all(law: impl Fn(&Self)) {
        let factors = prop_oneof![
            (0.0..=1.0).prop_map(|b0| vec![b0, 1.0]),
            prop::collection::vec(0.0..=1.0, 1..=2 * D)
        ];
        let ripple = prop_oneof![Just(0.0), 0.0..=1.0];
        let cases = (
            strategies::seeds(),
            strategies::rates::<D>(),
            factors,
            0.0..1.3,
            ripple,
            0..400u64,
        );
        let config = crate::common::seeded(128);
        TestRunner::new(config)
            .run(&cases, |(seeds, rates, factors, u0, ripple, steps)| {
                law(&Self {
                    seeds,
                    rates,
                    factors,
                    u0,
                    ripple,
                    steps,
                });
                Ok(())
            })
            .unwrap();
    }

    fn start(&self) -> Cml<D> {
        self.start_on(&self.seeds, |site| site)
    }

    fn end(&self) -> Cml<D> {
        let mut model = self.start();
        model.advance(self.steps);
        model
    }

    /// The case on other seeds. `source` gives the site of this case that a site stands for.
    fn start_on(&self, seeds: &Seeds<D>, source: impl Fn([usize; D]) -> [usize; D]) -> Cml<D> {
        let field = ArrayD::from_shape_fn(&seeds.grid().shape()[..], |site| {
            let site = source(site.slice().try_into().unwrap());
            let phase: f64 = site
                .iter()
                .zip([0.9, 2.3, 4.1])
                .map(|(&at, wave)| at as f64 * wave)
                .sum();
            self.u0 * (1.0 + self.ripple * phase.sin())
        });
        let kinetics = Kinetics::from_factors(&self.factors).unwrap();
        Cml::builder(seeds, self.rates)
            .concentration(field)
            .kinetics(kinetics)
            .build()
            .unwrap()
    }

    /// Asserts that a run on `seeds` is an image of this one, and returns both.
    fn assert_image(
        &self,
        seeds: &Seeds<D>,
        source: impl Fn([usize; D]) -> [usize; D],
    ) -> [Cml<D>; 2] {
        let (original, mut image) = (self.end(), self.start_on(seeds, &source));
        image.advance(self.steps);
        for field in [Cml::concentration, Cml::order_parameter] {
            let original = field(&original).into_dyn();
            for (site, &value) in field(&image).into_dyn().indexed_iter() {
                let expected = original[&source(site.slice().try_into().unwrap())[..]];
                assert_abs_diff_eq!(value, expected, epsilon = 1e-12);
            }
        }
        [original, image]
    }

    fn moved_seeds(&self, grid: Grid<D>, to: impl Fn([usize; D]) -> [usize; D]) -> Seeds<D> {
        let sites = self.seeds.sites().iter().map(|&site| to(site));
        Seeds::at(grid, sites)
            .unwrap()
            .with_sides(self.seeds.sides().iter().copied())
            .unwrap()
    }

    fn mass_is_conserved(&self) {
        let mass = |model: Cml<D>| {
            [
                model.total_mass(),
                model.concentration().sum() + model.order_parameter().sum(),
            ]
        };
        let before = mass(self.start())[1];
        assert_relative_eq!(mass(self.end())[..], [before; 2][..], max_relative = 1e-11);
    }

    fn u_stays_non_negative_and_x_rises_to_at_most_one(&self) {
        let mut model = self.start();
        let rounding = 1e-15 * 2.0 * self.u0;
        for _ in 0..self.steps.min(100) {
            let before = model.order_parameter();
            model.step();
            assert!(model.concentration().iter().all(|&u| u >= -rounding));
            assert!(
                model
                    .order_parameter()
                    .iter()
                    .zip(&before)
                    .all(|(&x, &was)| x >= was && x <= 1.0)
            );
        }
    }

    fn the_engine_equals_the_plain_rules(&self) {
        let mut plain = Plain::like(&self.start());
        (0..self.steps).for_each(|_| plain.step());
        plain.assert_agrees_with(&self.end());
    }

    fn splitting_the_steps_changes_no_bit(&self) {
        let (whole, mut split) = (self.end(), self.start());
        for part in [1, 2, 37, 0, 255, 400] {
            split.advance(part.min(self.steps - split.steps()));
        }
        assert_eq!(split.concentration(), whole.concentration());
        assert_eq!(split.crystals(), whole.crystals());
    }

    fn shifting_the_seeds_shifts_the_fields(&self) {
        let grid = self.seeds.grid();
        let (shape, boundaries) = (grid.shape(), grid.boundaries());
        let by = |axis: usize| {
            if boundaries[axis] == Boundary::Wall {
                0
            } else {
                1 + axis
            }
        };
        let forward =
            |site: [usize; D]| std::array::from_fn(|axis| (site[axis] + by(axis)) % shape[axis]);
        let back = |site: [usize; D]| {
            std::array::from_fn(|axis| (site[axis] + shape[axis] - by(axis)) % shape[axis])
        };
        let [original, shifted] = self.assert_image(&self.moved_seeds(grid, forward), back);
        let sizes = |model: Cml<D>| model.size_distribution_of_all().unwrap().sizes().to_vec();
        assert_relative_eq!(
            sizes(original)[..],
            sizes(shifted)[..],
            max_relative = 1e-12
        );
    }

    fn transposing_the_seeds_transposes_the_fields(&self) {
        fn turned<T, const D: usize>(mut axes: [T; D], by: usize) -> [T; D] {
            axes.rotate_left(by);
            axes
        }
        let grid = self.seeds.grid();
        let grid = Grid::new(turned(grid.shape(), 1))
            .unwrap()
            .with_boundaries(turned(grid.boundaries(), 1));
        let seeds = self.moved_seeds(grid, |site| turned(site, 1));
        let [original, transposed] = self.assert_image(&seeds, |site| turned(site, D - 1));
        let axes: [usize; D] = turned(std::array::from_fn(|axis| axis), 1);
        assert_eq!(
            original.owner().into_dyn().permuted_axes(&axes[..]),
            transposed.owner().into_dyn()
        );
    }

    fn a_walled_run_is_a_corner_of_its_mirrored_periodic_run(&self) {
        let (shape, boundaries) = (self.seeds.grid().shape(), self.seeds.grid().boundaries());
        let mut doubled = shape;
        let mut seeds: Vec<_> = self
            .seeds
            .sites()
            .iter()
            .copied()
            .zip(self.seeds.sides().to_vec())
            .collect();
        for axis in (0..D).filter(|&axis| boundaries[axis] == Boundary::Wall) {
            doubled[axis] *= 2;
            for (mut site, side) in seeds.clone() {
                site[axis] = doubled[axis] - 1 - site[axis];
                seeds.push((site, side));
            }
        }
        let (sites, sides): (Vec<_>, Vec<_>) = seeds.into_iter().unzip();
        let mirrored = Seeds::at(doubled, sites)
            .unwrap()
            .with_sides(sides)
            .unwrap();
        self.assert_image(&mirrored, |site| {
            std::array::from_fn(|axis| site[axis].min(2 * shape[axis] - 1 - site[axis]))
        });
    }

    fn flatness_and_labelling_describe_the_models_fields(&self) {
        let model = self.end();
        let (phase, crystals) = (model.phase(), model.crystals());
        assert_eq!(
            phase.map(|&phase| phase == Phase::Crystal),
            model.order_parameter().map(|&x| x == 1.0)
        );
        let surface =
            flatness::of_array(model.grid(), &phase.map(|&phase| phase == Phase::Crystal)).unwrap();
        assert_eq!(
            surface.map(Option::is_some),
            phase.map(|&phase| phase == Phase::Interface)
        );
        let collided =
            labelling::collisions(model.grid(), &phase, &model.owner(), crystals.len()).unwrap();
        assert!(crystals.iter().map(|crystal| crystal.collided).eq(collided));
    }
}

macro_rules! in_2d_and_3d {
    ($($law:ident),* $(,)?) => {$(
        #[test]
        fn $law() {
            Case::<2>::for_all(Case::$law);
            Case::<3>::for_all(Case::$law);
        }
    )*};
}

in_2d_and_3d!(
    mass_is_conserved,
    u_stays_non_negative_and_x_rises_to_at_most_one,
    the_engine_equals_the_plain_rules,
    splitting_the_steps_changes_no_bit,
    shifting_the_seeds_shifts_the_fields,
    transposing_the_seeds_transposes_the_fields,
    a_walled_run_is_a_corner_of_its_mirrored_periodic_run,
    flatness_and_labelling_describe_the_models_fields,
);
