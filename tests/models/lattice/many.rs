//! More crystals than 16 bits can number.

use polynuclear::{GrowthModel, Seeds, SquareCml, Stepping};

use super::FAST;

#[test]
fn every_crystal_of_a_vast_regular_array_grows_as_one_alone_in_its_cell() {
    const CELLS: usize = 257;
    const CELL: usize = 6;
    let grown = |cells: usize, stepping| {
        let sites = (0..cells * cells).map(|at| [at / cells * CELL, at % cells * CELL]);
        let seeds = Seeds::at([cells * CELL; 2], sites).unwrap();
        let builder = SquareCml::builder(&seeds, FAST).concentration(0.2);
        let mut model = builder.flat_factor(0.1).stepping(stepping).build().unwrap();
        model.advance(100);
        model.crystals()
    };
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let (alone, all) = (grown(1, stepping), grown(CELLS, stepping));
        assert!(alone[0].crystal_sites > 1 && all.len() > 1 << 16);
        for crystal in all {
            assert_eq!(crystal.crystal_sites, alone[0].crystal_sites);
            assert!((crystal.size - alone[0].size).abs() < 1e-9 && !crystal.collided);
        }
    }
}
