//! Laws that hold for every recipe.

use polynuclear::synthesis::Flask;
use polynuclear::{SphereModel, strategies};
use proptest::prelude::*;

use super::cases::{RANDOM_TIMES, error_of, figures};
use super::spheres::assert_stirred_spheres_agree;
use crate::common::seeded;

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn moles_are_conserved_and_nothing_is_negative(recipe in strategies::recipe()) {
        for aliquot in Flask::new(&recipe).aliquots((0..=20).map(|step| 60.0 * f64::from(step)))? {
            let solid = aliquot.solid_fraction / recipe.substance().molar_volume();
            let found = aliquot.volume * (aliquot.solute + aliquot.precursor + solid) + aliquot.overflowed;
            prop_assert!((found - aliquot.given).abs() <= 1e-12 * aliquot.given);
            let mut amounts = figures(&aliquot).into_iter().chain([aliquot.precursor, aliquot.overflowed, aliquot.solid_yield, 1.0 - aliquot.solid_yield]);
            prop_assert!(amounts.all(|amount| amount >= 0.0), "{aliquot:?}");
        }
    }

    #[test]
    fn the_error_stays_within_the_accuracy(recipe in strategies::recipe()) {
        let finest = Flask::new(&recipe).accuracy(2e-5).aliquots(RANDOM_TIMES)?;
        for accuracy in [1e-2, 1e-3] {
            let error = error_of(&Flask::new(&recipe).accuracy(accuracy).aliquots(RANDOM_TIMES)?, &finest);
            prop_assert!(error <= accuracy, "{error:e} at the accuracy {accuracy}");
        }
    }

    #[test]
    fn stirred_spheres_agree_with_the_flask(recipe in strategies::recipe(), rng_seed: u64) {
        let refusal = SphereModel::from_recipe(&recipe, [1e-6; 3], 1).err().map(|error| error.to_string());
        prop_assume!(!refusal.is_some_and(|text| text.contains("cannot follow")));
        assert_stirred_spheres_agree(&recipe, &RANDOM_TIMES, 5000.0, rng_seed);
    }
}
