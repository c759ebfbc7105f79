//! A nucleus that has a size must be paid for.

use polynuclear::{GrowthModel, Nucleation, SeedPointModel, Seeds, Stepping, StopReason};

use super::rates;

#[test]
fn nuclei_take_no_more_solute_than_there_is() {
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let mut model = SeedPointModel::builder(&Seeds::none([16; 3]).unwrap(), rates(0.15, 0.01))
            .concentration(0.05)
            .rate_exponent(1)
            .capillarity(0.02)
            .nucleus_size(8.0)
            .nucleation(Nucleation::new(0.01, 2.0, 1).unwrap())
            .stepping(stepping)
            .build()
            .unwrap();
        model.advance(1);
        // 41 sites are drawn on average, and 204.8 pays for 25.
        assert_eq!(model.crystals().len(), 25);
        for _ in 0..300 {
            model.advance(1);
            assert!(model.solid() <= 204.8);
        }
    }
}

#[test]
fn a_pot_that_cannot_pay_for_one_nucleus_ends_without_crystals() {
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let mut model = SeedPointModel::builder(&Seeds::none([5, 5]).unwrap(), rates(0.2, 0.1))
            .nucleus_size(3.0)
            .nucleation(Nucleation::new(0.01, 2.0, 1).unwrap())
            .stepping(stepping)
            .build()
            .unwrap();
        assert_eq!(model.finish().unwrap().reason, StopReason::NoCrystals);
        model.feed(0.1).unwrap();
        model.advance(1000);
        assert!(!model.crystals().is_empty());
    }
}
