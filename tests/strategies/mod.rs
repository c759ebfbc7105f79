//! A model that proptest prints can be built again from the printout alone.

use polynuclear::kinetics::Kinetics;
use polynuclear::{
    Boundary, Grid, GrowthModel, Nucleation, Rates, SeedPointModel, Seeds, SquareCml, Stepping,
    VoronoiMeanField, strategies,
};
use proptest::prelude::*;

struct Printout(String);

impl Printout {
    /// What stands after `name`, up to the end of that field.
    fn field(&self, name: &str) -> &str {
        let (_, rest) = self.0.split_once(&format!(" {name}: ")).expect(name);
        let mut depth = 0;
        let end = rest.find(|c| {
            depth += i32::from("[({".contains(c)) - i32::from("])}".contains(c));
            depth < 0 || (depth == 0 && c == ',')
        });
        &rest[..end.unwrap()]
    }

    fn numbers(&self, name: &str) -> Vec<f64> {
        let words = self.field(name).split(|c| "[](){}, ".contains(c));
        words.filter_map(|word| word.parse().ok()).collect()
    }

    fn number(&self, name: &str) -> f64 {
        self.numbers(name)[0]
    }

    /// A list, for which one number may stand.
    fn list(&self, name: &str, length: usize) -> impl Iterator<Item = f64> {
        self.numbers(name).into_iter().cycle().take(length)
    }

    fn pairs(&self, name: &str) -> Vec<[usize; 2]> {
        let numbers = self.numbers(name);
        numbers
            .chunks(2)
            .map(|pair| [pair[0] as usize, pair[1] as usize])
            .collect()
    }

    fn rates(&self) -> Rates {
        Rates {
            diffusion: self.number("diffusion"),
            growth: self.number("growth"),
        }
    }

    fn seeds(&self) -> Seeds<2> {
        let mut words = self.field("boundaries").split(',');
        let boundaries = [0; 2].map(|_| match words.next().unwrap().contains("Wall") {
            true => Boundary::Wall,
            false => Boundary::Periodic,
        });
        let grid = Grid::new(self.pairs("shape")[0])
            .unwrap()
            .with_boundaries(boundaries);
        let sides = self.numbers("sides").into_iter().map(|side| side as usize);
        Seeds::at(grid, self.pairs("sites"))
            .unwrap()
            .with_sides(sides)
            .unwrap()
    }

    fn stepping(&self) -> Stepping {
        let leaps = self
            .numbers("accuracy")
            .pop()
            .map(Stepping::leap_with_accuracy);
        leaps.map_or(Stepping::exact(), Result::unwrap)
    }

    fn nucleation(&self) -> Option<Nucleation> {
        let [rate, order, rng_seed] = self.numbers("nucleation").try_into().ok()?;
        Some(Nucleation::new(rate, order, rng_seed as u64).unwrap())
    }
}

fn later(mut model: impl GrowthModel) -> (Vec<f64>, f64) {
    model.advance(200);
    (
        model
            .crystals()
            .iter()
            .map(|crystal| crystal.size)
            .collect(),
        model.solute(),
    )
}

proptest! {
    #![proptest_config(crate::common::seeded(40))]

    #[test]
    fn a_lattice_is_rebuilt_to_the_bit(model in strategies::square_cml()) {
        let text = Printout(format!("{model:?}"));
        let mut builder = SquareCml::builder(&text.seeds(), text.rates())
            .concentration(text.number("concentration"))
            .kinetics(Kinetics::from_factors(&text.numbers("factors"))?)
            .stepping(text.stepping());
        if let Some(law) = text.nucleation() {
            builder = builder.nucleation(law);
        }
        prop_assert_eq!(later(builder.build()?), later(model));
    }

    #[test]
    fn ripening_sinks_are_rebuilt_to_the_bit(model in strategies::ripening_model::<2>()) {
        let text = Printout(format!("{model:?}"));
        let mut builder = SeedPointModel::builder(&text.seeds(), text.rates())
            .concentration(text.number("concentration"))
            .initial_sizes(text.list("sizes", text.seeds().len()))
            .rate_exponent(text.number("rate_exponent") as u32)
            .capillarity(text.number("capillarity"))
            .nucleus_size(text.number("nucleus_size"))
            .supply(text.number("supply"))
            .stepping(text.stepping());
        if let Some(law) = text.nucleation() {
            builder = builder.nucleation(law);
        }
        prop_assert_eq!(later(builder.build()?), later(model));
    }

    #[test]
    fn a_mean_field_is_rebuilt_to_the_bit_and_names_its_seeds(model in strategies::voronoi_mean_field()) {
        let text = Printout(format!("{model:?}"));
        let seeds = text.pairs("seeds");
        prop_assert!(model.crystals().iter().map(|crystal| &crystal.seed).eq(&seeds));
        let builder = VoronoiMeanField::builder_from_cell_sizes(text.list("cell_sizes", seeds.len()), text.rates());
        prop_assert_eq!(later(builder.concentration(text.number("concentration")).build()?), later(model));
    }
}
