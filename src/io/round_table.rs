//! The table of round crystals.

use super::csv_table::{Cell, CsvTable};
use crate::geometry::space::AXIS_NAMES;
use crate::growth::GrowthModel;
use crate::models::round::RoundModel;
use crate::support::error::Result;

impl CsvTable {
    /// One row per sphere or disc: `crystal`, its centre's `x`, `y` and for spheres `z`, `size`, `radius`,
    /// `rate_factor`, `collided`, `birth_step` and `dissolution_step`, which is empty unless it has dissolved.
    ///
    /// ```
    /// use polynuclear::io::{CsvTable, TableReader};
    /// use polynuclear::round::{Centres, Material};
    /// use polynuclear::DiscModel;
    ///
    /// let model = DiscModel::builder(&Centres::random([40.0, 30.0], 3, 1)?, Material::new(1.0)?).radii([1.0, 2.0, 3.0]).build()?;
    /// let table = CsvTable::of_round_crystals(&model)?;
    /// assert_eq!(TableReader::new(table.as_str().as_bytes())?.sizes("radius")?.sizes(), model.radii());
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// The model has [stopped](RoundModel#limits).
    pub fn of_round_crystals<const D: usize>(model: &RoundModel<D>) -> Result<Self> {
        model.require_sound()?;
        let rest = [
            "size",
            "radius",
            "rate_factor",
            "collided",
            "birth_step",
            "dissolution_step",
        ];
        let mut table = Self::new(["crystal"].iter().chain(&AXIS_NAMES[..D]).chain(&rest));
        let (centres, radii, factors) = (model.centres(), model.radii(), model.rate_factors());
        for (label, crystal) in model.crystals().into_iter().enumerate() {
            let mut row = vec![Cell::from(label)];
            row.extend(centres[label].map(Cell::from));
            row.extend([crystal.size, radii[label], factors[label]].map(Cell::from));
            row.extend([
                crystal.collided.into(),
                crystal.birth_step.into(),
                crystal.dissolution_step.into(),
            ]);
            table.append(&row);
        }
        Ok(table)
    }
}
