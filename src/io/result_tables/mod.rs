//! The tables of crystals and histories.

mod sweeps;

use super::csv_table::{Cell, CsvTable};
use crate::geometry::space::AXIS_NAMES;
use crate::growth::{Crystal, History};
use crate::labelling::Shape;
use crate::support::error::{Error, Result};

impl CsvTable {
    /// One row per crystal: `crystal`, its seed's `x`, `y` and `z` as far as it has them, `size`,
    /// `crystal_sites`, `collided`, `birth_step` and, if any has dissolved, `dissolution_step`.
    ///
    /// ```
    /// use polynuclear::io::{CsvTable, TableReader};
    /// use polynuclear::{GrowthModel, Rates, Seeds, SquareCml};
    ///
    /// let seeds = Seeds::random([30, 40], 5, 7)?;
    /// let mut model = SquareCml::new(&seeds, Rates { diffusion: 0.2, growth: 1.0 })?;
    /// model.advance(100);
    ///
    /// let table = CsvTable::of_crystals(&model.crystals());
    /// let read = TableReader::new(table.as_str().as_bytes())?;
    /// assert_eq!(read.seeds([30, 40])?, seeds);
    /// assert_eq!(read.sizes("size")?, model.size_distribution_of_all()?);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    pub fn of_crystals(crystals: &[Crystal]) -> Self {
        let columns = CrystalColumns::of(crystals);
        let mut table = Self::new(columns.headings());
        for (label, crystal) in crystals.iter().enumerate() {
            table.append(&columns.cells(label, crystal));
        }
        table
    }

    /// The columns of [`of_crystals`](Self::of_crystals), and then each crystal's [shape](crate::Cml::shapes): `perimeter`,
    /// `extent_x`, `extent_y`, in 3D `extent_z`, and `radius_of_gyration`.
    ///
    /// # Errors
    /// There is not one shape for each crystal.
    pub fn of_shapes<const D: usize>(crystals: &[Crystal], shapes: &[Shape<D>]) -> Result<Self> {
        if shapes.len() != crystals.len() {
            let allowed = format!("[{}], one shape for each crystal", crystals.len());
            return Err(Error::shape("the list of shapes", &[shapes.len()], allowed));
        }
        let columns = CrystalColumns::of(crystals);
        let mut headings = columns.headings();
        headings.push("perimeter");
        headings.extend(&["extent_x", "extent_y", "extent_z"][..D]);
        headings.push("radius_of_gyration");
        let mut table = Self::new(headings);
        for (label, (crystal, shape)) in crystals.iter().zip(shapes).enumerate() {
            let mut row = columns.cells(label, crystal);
            row.push(shape.perimeter.into());
            row.extend(shape.extent.map(Cell::from));
            row.push(shape.radius_of_gyration.into());
            table.append(&row);
        }
        Ok(table)
    }

    /// One row per snapshot and crystal: `step`, `solute`, `crystal` and `size`.
    ///
    /// A snapshot without crystals has one row, whose last two cells are empty.
    pub fn of_history(history: &History) -> Self {
        let mut table = Self::new(["step", "solute", "crystal", "size"]);
        for snapshot in history.snapshots() {
            for label in 0..snapshot.sizes.len().max(1) {
                let size = snapshot.sizes.get(label).copied();
                let label = size.map(|_| label);
                table.append(&[
                    snapshot.steps.into(),
                    snapshot.solute.into(),
                    label.into(),
                    size.into(),
                ]);
            }
        }
        table
    }
}

/// Which of the optional columns a table of crystals has.
#[derive(Clone, Copy, Default)]
struct CrystalColumns {
    axes: usize,
    has_dissolutions: bool,
}

impl CrystalColumns {
    const ALL: Self = Self {
        axes: AXIS_NAMES.len(),
        has_dissolutions: true,
    };

    fn of<'a>(crystals: impl IntoIterator<Item = &'a Crystal>) -> Self {
        let mut columns = Self::default();
        for crystal in crystals {
            columns.axes = crystal.seed.len().clamp(columns.axes, Self::ALL.axes);
            columns.has_dissolutions |= crystal.has_dissolved();
        }
        columns
    }

    fn headings(self) -> Vec<&'static str> {
        let mut headings = vec!["crystal"];
        headings.extend(&AXIS_NAMES[..self.axes]);
        headings.extend(["size", "crystal_sites", "collided", "birth_step"]);
        if self.has_dissolutions {
            headings.push("dissolution_step");
        }
        headings
    }

    fn cells(self, label: usize, crystal: &Crystal) -> Vec<Cell> {
        let mut row = vec![label.into()];
        row.extend((0..self.axes).map(|axis| Cell::from(crystal.seed.get(axis).copied())));
        row.extend([
            crystal.size.into(),
            crystal.crystal_sites.into(),
            crystal.collided.into(),
            crystal.birth_step.into(),
        ]);
        if self.has_dissolutions {
            row.push(crystal.dissolution_step.into());
        }
        row
    }
}
