//! Sizes in classes, as sieves and particle sizers list them.

use super::fault::{Fault, shown};
use super::names::{Column, Wanted};
use super::numbers::{is_number, is_pan};
use super::reader::TableReader;
use super::rows::Row;
use super::units::without_unit;
use crate::statistics::{ClassSizes, WeightedSizes};
use crate::support::error::Result;

/// How words start that call weights cumulative.
const CUMULATIVE: [&str; 7] = ["cum", "kum", "pass", "finer", "undersize", "oversize", "%<"];

/// Percentages that are not cumulative sum to no more, even if they are rounded.
const MOST_PERCENT: f64 = 110.0;

impl TableReader {
    /// States what the size of each class stands for, so that percentiles can be interpolated.
    pub fn class_sizes(mut self, listed: ClassSizes) -> Self {
        self.dialect.class_sizes = listed;
        self
    }

    /// States that the weights of classes are [cumulative](WeightedSizes::from_cumulative), out of `total`.
    pub fn cumulative(mut self, total: f64) -> Self {
        self.dialect.cumulative = Some(total);
        self
    }

    /// Sizes in classes: one column of sizes, and one of their counts, volumes or shares.
    ///
    /// A sieve's pan has the size 0, whether its size is given as `Pan`, or as `<` the finest mesh.
    /// Among [lower edges](ClassSizes::LowerEdges), a size may be a range such as `10-20`.
    ///
    /// # Errors
    /// As for [`sizes`](Self::sizes) and [`WeightedSizes::in_classes`]; or the weights only rise or
    /// fall, and their name says that they are [`cumulative`](Self::cumulative), but that is not stated.
    pub fn weighted_sizes(
        &self,
        size: impl Into<Column>,
        weight: impl Into<Column>,
    ) -> Result<WeightedSizes> {
        let columns = [size.into(), weight.into()];
        let mut wanted = Wanted::new(None, &columns);
        let ranges = self.dialect.class_sizes == ClassSizes::LowerEdges;
        wanted.first_cell = if ranges { lower_edge } else { mesh };
        let (mut classes, mut name, mut pans) = (Vec::new(), String::new(), Vec::new());
        self.read(wanted, |record| {
            record.name(1).clone_into(&mut name);
            let size = record.row.cell(record.structure.columns[0]);
            if let Some(mesh) = size.strip_prefix('<') {
                let problem = "only the finest mesh may follow a <; give this class a size";
                let mesh = record.notation.value(mesh.trim());
                pans.push((mesh, record.fault(0, problem.into())));
            }
            classes.push((record.numbers[0], record.non_negative(1, "weight")?));
            Ok(())
        })?;
        let meshes = classes.iter().map(|class| class.0);
        let finest = meshes.filter(|&mesh| mesh > 0.0).fold(f64::NAN, f64::min);
        match pans.into_iter().find(|(mesh, _)| *mesh != Some(finest)) {
            Some((_, fault)) => Err(fault.in_file(&self.path)),
            None => self.weighed(classes, &name),
        }
    }

    /// Classes along a row. Their sizes are the numbers in the first line that has several, and their
    /// weights stand below. Of several samples, [`keep`](Self::keep) one.
    ///
    /// # Errors
    /// As for [`weighted_sizes`](Self::weighted_sizes); or several rows of weights are left.
    pub fn weighted_sizes_in_row(&self) -> Result<WeightedSizes> {
        let mut wanted = Wanted::new(None, &[]);
        wanted.along_row = true;
        let (mut classes, mut name) = (Vec::new(), String::new());
        self.read(wanted, |record| {
            if !classes.is_empty() {
                let problem = "this is a second row of weights; choose one with `keep` or `lines`";
                return Err(Fault::at_line(record.row.line, problem));
            }
            name = record.row.cell(0).into();
            for index in 0..record.numbers.len() {
                let size = without_unit(record.name(index)).trim();
                let fault = |cause| record.fault(index, format!("in the header, {cause}"));
                let size = record.notation.read(size).map_err(fault)?;
                classes.push((size, record.non_negative(index, "weight")?));
            }
            Ok(())
        })?;
        self.weighed(classes, &name)
    }

    /// `name` is that of the weights.
    fn weighed(&self, classes: Vec<(f64, f64)>, name: &str) -> Result<WeightedSizes> {
        if let Some(total) = self.dialect.cumulative {
            return WeightedSizes::from_cumulative(classes, total, self.dialect.class_sizes);
        }
        let folded = name.to_lowercase().replace("% <", "%<");
        let mut words = folded.split([' ', '_', '(', '[']);
        let named = words.any(|word| CUMULATIVE.iter().any(|start| word.starts_with(start)));
        let sum: f64 = classes.iter().map(|class| class.1).sum();
        let overfull = name.contains('%') && sum > MOST_PERCENT;
        let steady = |sign: f64| classes.is_sorted_by_key(|class| sign * class.1);
        if (named || overfull) && steady(1.0) != steady(-1.0) {
            let problem = "holds cumulative weights; state `cumulative`, with their total";
            return Err(Fault::new(format!("{} {problem}", shown(name))).in_file(&self.path));
        }
        WeightedSizes::in_classes(classes, self.dialect.class_sizes)
    }
}

/// The mesh of the sieve in a row, or 0 for the pan.
fn mesh<'a>(row: &Row<'a>, column: usize) -> &'a str {
    match row.cell(column) {
        "" | "-" if row.texts().any(is_pan) => "0",
        cell if is_pan(cell) => "0",
        cell => cell.trim_start_matches(['>', ' ']),
    }
}

fn lower_edge<'a>(row: &Row<'a>, column: usize) -> &'a str {
    match mesh(row, column).split_once(['-', '–']) {
        Some((low, high)) if is_number(low.trim()) && is_number(high.trim()) => low.trim(),
        _ => mesh(row, column),
    }
}
