//! Sizes in classes, as sieves and particle sizers list them.

use super::body::Record;
use super::fault::Fault;
use super::names::{Column, Wanted};
use super::numbers::{is_number, is_pan};
use super::reader::TableReader;
use super::rows::Row;
use super::units::without_unit;
use super::weights::{self, Density, Weights};
use crate::statistics::{ClassSizes, WeightedSizes};
use crate::support::error::Result;
use crate::support::sorting::sort_by;

impl TableReader {
    /// States what the size of each class stands for, so that percentiles can be interpolated.
    pub fn class_sizes(mut self, listed: ClassSizes) -> Self {
        self.dialect.class_sizes = listed;
        self
    }

    /// States that the weights of classes are [cumulative](WeightedSizes::from_cumulative), out of `total`.
    pub fn cumulative(mut self, total: f64) -> Self {
        self.dialect.weights = Some(Weights::Cumulative(total));
        self
    }

    /// States that the weights of classes are densities, so that each is multiplied by the width of its class.
    ///
    /// The sizes are the classes' middles, unless they are [stated](Self::class_sizes) to be edges. Of this,
    /// [`cumulative`](Self::cumulative) and [`plain_weights`](Self::plain_weights), the last call counts.
    ///
    /// ```
    /// use polynuclear::io::{Density, TableReader};
    ///
    /// let table = TableReader::new("x,q3\n1,4\n2,2\n4,1\n".as_bytes())?;
    /// assert!(table.weighted_sizes("x", "q3").is_err());
    /// let classes = table.density(Density::PerSize).weighted_sizes("x", "q3")?;
    /// assert!((classes.mean() - 7.0 / 3.0).abs() < 1e-12);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    pub fn density(mut self, density: Density) -> Self {
        self.dialect.weights = Some(Weights::Density(density));
        self
    }

    /// States that each weight is its class's own amount, however much the weights look cumulative or like a density.
    pub fn plain_weights(mut self) -> Self {
        self.dialect.weights = Some(Weights::Plain);
        self
    }

    /// Sizes in classes: one column of sizes, and one of their counts, volumes or shares.
    ///
    /// A sieve's pan has the size 0, whether its size is given as `Pan`, or as `<` the finest mesh.
    /// Among [lower edges](ClassSizes::LowerEdges), a size may be a range such as `10-20`. The largest of lower
    /// edges, or the smallest of upper edges, may have no weight, and then only ends the classes.
    ///
    /// # Errors
    /// As for [`sizes`](Self::sizes) and [`WeightedSizes::in_classes`]; or the weights seem to be
    /// [`cumulative`](Self::cumulative) or a [`density`](Self::density), and what they are is not stated.
    pub fn weighted_sizes(
        &self,
        size: impl Into<Column>,
        weight: impl Into<Column>,
    ) -> Result<WeightedSizes> {
        let columns = [size.into(), weight.into()];
        let mut wanted = self.wanted_classes(&columns);
        let ranges = self.dialect.class_sizes == ClassSizes::LowerEdges;
        wanted.first_cell = if ranges { lower_edge } else { mesh };
        let (mut listing, mut pans) = (Listing::default(), Vec::new());
        self.read(wanted, |record| {
            if listing.classes.is_empty() {
                listing.name = record.structure.name_with_unit(record.structure.columns[1]);
            }
            let size = record.row.cell(record.structure.columns[0]);
            if let Some(mesh) = size.strip_prefix('<') {
                let problem = "only the finest mesh may follow a <; give this class a size";
                let mesh = record.notation.value(mesh.trim());
                pans.push((mesh, record.fault(0, problem.into())));
            }
            listing.add(record.numbers[0], record, 1)
        })?;
        let meshes = listing.classes.iter().map(|class| class.0);
        let finest = meshes.filter(|&mesh| mesh > 0.0).fold(f64::NAN, f64::min);
        match pans.into_iter().find(|(mesh, _)| *mesh != Some(finest)) {
            Some((_, fault)) => Err(fault.in_file(&self.path)),
            None => self.weighed(listing),
        }
    }

    /// Classes along a row. Their sizes are the numbers in the first line that has several, and their
    /// weights stand below. Of several samples, [`keep`](Self::keep) one.
    ///
    /// # Errors
    /// As for [`weighted_sizes`](Self::weighted_sizes); or several rows of weights are left.
    pub fn weighted_sizes_in_row(&self) -> Result<WeightedSizes> {
        let mut wanted = self.wanted_classes(&[]);
        wanted.along_row = true;
        let mut listing = Listing::default();
        self.read(wanted, |record| {
            if !listing.classes.is_empty() {
                let problem = "this is a second row of weights; choose one with `keep` or `lines`";
                return Err(Fault::at_line(record.row.line, problem));
            }
            let labels = record.row.texts().take(record.structure.columns[0]);
            listing.name = labels.collect::<Vec<_>>().join(" ");
            for index in 0..record.numbers.len() {
                let size = without_unit(record.name(index)).trim();
                let fault = |cause| record.fault(index, format!("in the header, {cause}"));
                let size = record.notation.read(size).map_err(fault)?;
                listing.add(size, record, index)?;
            }
            Ok(())
        })?;
        self.weighed(listing)
    }

    fn wanted_classes<'a>(&self, columns: &'a [Column]) -> Wanted<'a> {
        let mut wanted = Wanted::new(None, columns);
        wanted.bare_edge = !matches!(self.dialect.weights, Some(Weights::Cumulative(_)));
        wanted
    }

    fn weighed(&self, listing: Listing) -> Result<WeightedSizes> {
        let Listing {
            mut classes,
            name,
            blank,
        } = listing;
        let listed = self.dialect.class_sizes;
        let Some((edge, fault)) = blank else {
            return self.as_stated(classes, &name, None);
        };
        let (side, outwards) = match listed {
            ClassSizes::LowerEdges => (0, 1.0),
            ClassSizes::UpperEdges => (1, -1.0),
            _ => return Err(fault.in_file(&self.path)),
        };
        if classes.is_empty()
            || classes
                .iter()
                .any(|class| (edge - class.0) * outwards <= 0.0)
        {
            return Err(fault.in_file(&self.path));
        }
        classes.push((edge, 0.0));
        let all = self.as_stated(classes, &name, Some(edge))?;
        let edges = all.edges().unwrap_or_default().iter().copied();
        let mut closed: Vec<_> = edges.zip(all.shares().iter().copied()).collect();
        closed.retain(|(edges, _)| edges[side] != edge);
        WeightedSizes::between_edges(closed)
    }

    /// The class at a `bare_edge` only stands in for that edge.
    fn as_stated(
        &self,
        classes: Vec<(f64, f64)>,
        name: &str,
        bare_edge: Option<f64>,
    ) -> Result<WeightedSizes> {
        let listed = self.dialect.class_sizes;
        let mut rising = classes.clone();
        sort_by(&mut rising, |a, b| a.0.total_cmp(&b.0));
        match self.dialect.weights {
            Some(Weights::Cumulative(total)) => {
                WeightedSizes::from_cumulative(classes, total, listed)
            }
            Some(Weights::Density(density)) => density.integrated(&rising, listed),
            Some(Weights::Plain) => WeightedSizes::in_classes(classes, listed),
            None => match weights::doubt(name, &rising, listed, bare_edge) {
                Some(problem) => Err(Fault::new(problem).in_file(&self.path)),
                None => WeightedSizes::in_classes(classes, listed),
            },
        }
    }
}

/// The classes as a table lists them.
#[derive(Default)]
struct Listing {
    classes: Vec<(f64, f64)>,
    /// That of the weights.
    name: String,
    /// A size without a weight, and its fault unless it is an edge that ends the classes.
    blank: Option<(f64, Fault)>,
}

impl Listing {
    /// The weight is the number at `index`.
    fn add(&mut self, size: f64, record: Record, index: usize) -> Result<(), Fault> {
        if !record.numbers[index].is_nan() {
            self.classes
                .push((size, record.non_negative(index, "weight")?));
            return Ok(());
        }
        let problem = "the cell is empty, but must hold a number; `skip_missing` passes over such rows, \
            and with `class_sizes` as edges the one edge that ends the classes needs no weight";
        let earlier = self
            .blank
            .replace((size, record.fault(index, problem.into())));
        earlier.map_or(Ok(()), |(_, fault)| Err(fault))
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
