//! Values from an independent, plain implementation.

use polynuclear::{GrowthModel, Rates, SeedPointModel, Seeds, VoronoiMeanField};
use serde_json::Value;

use crate::common::{assert_each_close, finished, sizes};

struct Case(Value);

impl Case {
    /// Checks the cases of a file, which has some of 2 dimensions and some of 3.
    fn check_all(json: &str, checks: [fn(&Case); 2]) {
        let cases: Vec<Value> = serde_json::from_str(json).unwrap();
        let mut seen = [false; 2];
        for case in cases.into_iter().map(Case) {
            let kind = case.list("shape").len() - 2;
            checks[kind](&case);
            seen[kind] = true;
        }
        assert_eq!(seen, [true; 2]);
    }

    fn number(&self, key: &str) -> f64 {
        self.0[key].as_f64().unwrap()
    }

    fn list(&self, key: &str) -> Vec<f64> {
        serde_json::from_value(self.0[key].clone()).unwrap()
    }

    fn rates(&self) -> Rates {
        crate::common::rates(self.number("diffusion"), self.number("growth"))
    }

    fn seeds<const D: usize>(&self) -> Seeds<D> {
        let site =
            |value: &Value| std::array::from_fn(|axis| value[axis].as_u64().unwrap() as usize);
        Seeds::at(
            site(&self.0["shape"]),
            self.0["seeds"].as_array().unwrap().iter().map(site),
        )
        .unwrap()
    }

    /// Checks the final sizes from the start and from mid-run, and returns the model in mid-run.
    fn check_sizes<M: GrowthModel + Clone>(&self, mut model: M) -> M {
        assert_each_close(
            &sizes(&finished(model.clone())),
            &self.list("final_sizes"),
            1e-9,
        );
        model.advance(self.number("steps") as u64);
        assert_each_close(&sizes(&model), &self.list("sizes"), 1e-9);
        assert_each_close(
            &sizes(&finished(model.clone())),
            &self.list("final_sizes"),
            1e-9,
        );
        model
    }
}

#[test]
fn the_seed_point_model_matches_the_reference() {
    fn check<const D: usize>(case: &Case)
    where
        ndarray::Dim<[usize; D]>: ndarray::Dimension,
    {
        let builder = SeedPointModel::builder(&case.seeds::<D>(), case.rates());
        let model = case.check_sizes(
            builder
                .concentration(case.number("concentration"))
                .build()
                .unwrap(),
        );
        let mode = model.first_mode().unwrap();
        let decay = 1.0 - case.number("first_eigenvalue");
        assert_each_close(&[1.0 - mode.eigenvalue, mode.decay], &[decay; 2], 1e-7);
        assert_each_close(&mode.sizes, &case.list("first_mode_sizes"), 1e-9);
    }
    Case::check_all(
        include_str!("../../data/reference/seed_point.json"),
        [check::<2>, check::<3>],
    );
}

#[test]
fn the_mean_field_matches_the_reference() {
    fn check<const D: usize>(case: &Case) {
        let builder = VoronoiMeanField::builder(&case.seeds::<D>(), case.rates());
        let model = case.check_sizes(
            builder
                .concentration(case.number("concentration"))
                .build()
                .unwrap(),
        );
        assert_each_close(model.cell_sizes(), &case.list("cells"), 1e-9);
        assert_each_close(&model.concentration().to_vec(), &case.list("u"), 1e-9);
        assert_each_close(
            &model.decay_rates().unwrap(),
            &case.list("decay_rates"),
            1e-9,
        );
    }
    Case::check_all(
        include_str!("../../data/reference/mean_field.json"),
        [check::<2>, check::<3>],
    );
}
