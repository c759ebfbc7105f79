//! The ways in: seeds, points, sizes and patterns, from a path or a reader.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::{Bound, RangeBounds, RangeInclusive};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::axes::Axes;
use super::body::{Record, Tally};
use super::fault::Fault;
use super::names::{Column, Wanted};
use super::numbers::DecimalMark;
use super::points::{self, Sites};
use super::rows::Separator;
use super::selection::Selection;
use super::structure::Dialect;
use super::{body, decode, search};
use crate::geometry::grid::IntoGrid;
use crate::geometry::seeds::Seeds;
use crate::geometry::window::Window;
use crate::measured::pattern::Pattern;
use crate::statistics::SizeDistribution;
use crate::support::error::{Error, READER_NAME, Result, require, require_count};

/// One more than any lattice has, so that an endless list of columns is an error.
const TOO_MANY_AXES: usize = 4;

/// Reads seeds from a table of site indices, counted from 0.
///
/// The columns are x, y, z (or i, j, k) in any order, and x is axis 0. [`TableReader`] tells which
/// tables can be read, and takes readers and options.
///
/// # Errors
/// As for [`TableReader::open`] and [`TableReader::seeds`].
pub fn read_seeds<const D: usize>(
    path: impl AsRef<Path>,
    grid: impl IntoGrid<D>,
) -> Result<Seeds<D>> {
    TableReader::open(path)?.seeds(grid)
}

/// Reads seeds from a table of points in real coordinates, mapping `window` onto the lattice.
///
/// # Errors
/// As for [`TableReader::open`] and [`TableReader::points`].
pub fn read_points<const D: usize>(
    path: impl AsRef<Path>,
    grid: impl IntoGrid<D>,
    window: Window<D>,
) -> Result<Seeds<D>> {
    TableReader::open(path)?.points(grid, window)
}

/// Reads measured sizes from one column of a table.
///
/// # Errors
/// As for [`TableReader::open`] and [`TableReader::sizes`].
pub fn read_sizes(path: impl AsRef<Path>, column: impl Into<Column>) -> Result<SizeDistribution> {
    TableReader::open(path)?.sizes(column)
}

/// A text table as Excel, ImageJ, R, pandas or `numpy.savetxt` saved it.
///
/// It finds the encoding, the separator, the decimal mark and the header, and passes over a title, a row of
/// units, comments and empty rows. Every other row is read, or is an error with its line and column. Where a
/// table could mean two things, the error says so, and an option here settles it.
///
/// ```
/// use polynuclear::io::{DecimalMark, TableReader};
///
/// let export = "Sample 7;\r\n;\r\nLabel;Area (µm²)\r\na;2,5\r\nb;3,5\r\n";
/// assert_eq!(TableReader::new(export.as_bytes())?.sizes("area")?.mean(), 3.0);
///
/// let unclear = TableReader::new("Area\n1,250\n".as_bytes())?;
/// assert!(unclear.sizes("Area").is_err());
/// assert_eq!(unclear.decimal_mark(DecimalMark::Comma).sizes("Area")?.mean(), 1.25);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct TableReader {
    pub(super) path: PathBuf,
    text: String,
    pub(super) dialect: Dialect,
    lines: (Bound<usize>, Bound<usize>),
    coordinates: Option<Vec<Column>>,
    selection: Selection,
    latest: Latest,
}

/// What a reading leaves behind, through a shared reference.
#[derive(Default)]
struct Latest(Mutex<Tally>);

impl Latest {
    fn get(&self) -> MutexGuard<'_, Tally> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Clone for Latest {
    fn clone(&self) -> Self {
        Self(self.get().clone().into())
    }
}

impl TableReader {
    /// The size of the largest table that is read: 256 MiB.
    pub const MAX_BYTES: u64 = decode::MAX_BYTES;

    /// Loads a file.
    ///
    /// # Errors
    /// It cannot be read, is not text, or is larger than [`MAX_BYTES`](Self::MAX_BYTES).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|cause| Error::io(path, cause))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Self::load(file, path, size)
    }

    /// Loads all that `reader` gives. Errors call it `<input>`.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn new(reader: impl Read) -> Result<Self> {
        Self::load(reader, Path::new(READER_NAME), 0)
    }

    /// States the separator.
    pub fn separator(mut self, separator: Separator) -> Self {
        self.dialect.separator = Some(separator);
        self
    }

    /// States the decimal mark. The other mark may then group thousands.
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.dialect.decimal_mark = Some(mark);
        self
    }

    /// States whether the first line that is not empty or a comment is a header, or a row of data.
    pub fn has_header(mut self, has_header: bool) -> Self {
        self.dialect.has_header = Some(has_header);
        self
    }

    /// For rows with one more cell than the header, states whether that is their first, as with R's row names, or their last.
    pub fn row_names(mut self, row_names: bool) -> Self {
        self.dialect.row_names = Some(row_names);
        self
    }

    /// Looks only at these lines, counted from 1, as in `5..` or `..=200`. Include the header.
    pub fn lines(self, lines: impl RangeBounds<usize>) -> Self {
        Self {
            lines: (lines.start_bound().cloned(), lines.end_bound().cloned()),
            ..self
        }
    }

    /// Chooses the columns of seeds, points and patterns, axis by axis, as in `["XM", "YM"]`.
    pub fn coordinates(self, columns: impl IntoIterator<Item = impl Into<Column>>) -> Self {
        let columns = columns.into_iter().take(TOO_MANY_AXES).map(Into::into);
        Self {
            coordinates: Some(columns.collect()),
            ..self
        }
    }

    /// Reads only the rows whose `column` holds `value`: the same text, in the same case, or the same number.
    ///
    /// Further values for one column keep more rows, and further columns keep fewer. A word of three
    /// letters or more that differs from `value` only in case, or by a full stop, is an error.
    pub fn keep(mut self, column: impl Into<Column>, value: impl ToString) -> Self {
        self.selection.keep.push((column.into(), value.to_string()));
        self
    }

    /// Passes over the rows in which a wanted cell is empty, `NA`, `NaN` or `#N/A`.
    ///
    /// ```
    /// let table = polynuclear::io::TableReader::new("A,B\n10,4\n20,NaN\n,8\n".as_bytes())?.skip_missing();
    /// assert_eq!(table.sizes("B")?.sizes(), [4.0, 8.0]);
    /// assert_eq!(table.skipped(), 1);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    pub fn skip_missing(mut self) -> Self {
        self.selection.skip_missing = true;
        self
    }

    /// How many rows the latest reading [skipped](Self::skip_missing), of those that it would have [kept](Self::keep).
    pub fn skipped(&self) -> usize {
        self.latest.get().skipped
    }

    /// The lines that the latest reading took its numbers from, counted from 1.
    pub fn lines_read(&self) -> Vec<RangeInclusive<usize>> {
        self.latest.get().lines.clone()
    }

    /// Passes over the rows under the header that start in these lines, such as a total on top.
    pub fn omit_lines(mut self, lines: RangeInclusive<usize>) -> Self {
        self.selection.omit.push(lines);
        self
    }

    /// States that no row sums up others, however much one looks like it.
    pub fn no_summary(mut self) -> Self {
        self.selection.no_summary = true;
        self
    }

    /// The numbers of one column, in the order of their rows. A single column needs no header.
    ///
    /// # Errors
    /// There is no such column or no row, a cell is not a finite number, or the table is ambiguous.
    pub fn sizes(&self, column: impl Into<Column>) -> Result<SizeDistribution> {
        let mut sizes = Vec::new();
        self.read(Wanted::new(None, &[column.into()]), |record| {
            sizes.push(record.numbers[0]);
            Ok(())
        })?;
        SizeDistribution::new(sizes)
    }

    /// The numbers in these `columns`, for each row. With [`skip_missing`](Self::skip_missing), a row that lacks one is left out whole.
    ///
    /// # Errors
    /// As for [`sizes`](Self::sizes), or no column is named.
    pub fn rows<const N: usize>(&self, columns: [impl Into<Column>; N]) -> Result<Vec<[f64; N]>> {
        require_count("the number of columns", N, 1..=usize::MAX)?;
        let mut rows = Vec::new();
        self.read(Wanted::new(None, &columns.map(Into::into)), |record| {
            rows.push(std::array::from_fn(|index| record.numbers[index]));
            Ok(())
        })?;
        Ok(rows)
    }

    /// One crystal for each row: its position, and its area or volume from the column `size`.
    ///
    /// The position is in the [chosen](Self::coordinates) columns, or in x, y, z or the centroid of ImageJ,
    /// MATLAB, scikit-image, CellProfiler or TrackMate. In 2D, a column of z must be that of a flat image.
    ///
    /// # Errors
    /// As for [`sizes`](Self::sizes) and [`Pattern::new`], or two sets of columns could be the position.
    pub fn pattern<const D: usize>(
        &self,
        window: Window<D>,
        size: impl Into<Column>,
    ) -> Result<Pattern<D>> {
        let (axes, mut columns) = self.position_columns(Axes {
            count: D,
            plain_first: false,
        })?;
        columns.push(size.into());
        let (mut lines, mut positions, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
        self.read(Wanted::new(axes, &columns), |record| {
            positions.push(points::point(record, window)?);
            sizes.push(record.non_negative(D, "size")?);
            lines.push(record.row.line);
            Ok(())
        })?;
        Pattern::new(window, positions, sizes).map_err(|error| {
            points::by_lines(&error, &lines).map_or(error, |fault| fault.in_file(&self.path))
        })
    }

    /// One seed for each row of site indices.
    ///
    /// # Errors
    /// As for [`sizes`](Self::sizes); or an index is not a whole number on the lattice, or two rows
    /// give one site.
    pub fn seeds<const D: usize>(&self, grid: impl IntoGrid<D>) -> Result<Seeds<D>> {
        self.sites(grid, None)
    }

    /// One seed for each row of real coordinates. See [`Window`] for the mapping.
    ///
    /// ```
    /// use polynuclear::io::{TableReader, Window};
    ///
    /// let table = TableReader::new("x,y\n-4.99,0.3\n-4.98,0.3\n5,2\n".as_bytes())?;
    /// let window = Window::new([-5.0..=5.0, 0.0..=2.0])?;
    /// assert!(table.points([50, 10], window).is_err()); // two points on one site
    /// assert_eq!(table.points([50, 10], window.merging())?.sites(), [[0, 1], [49, 9]]);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`sizes`](Self::sizes); or a point lies outside the window, or two land on one site and
    /// the window is not [`merging`](Window::merging).
    pub fn points<const D: usize>(
        &self,
        grid: impl IntoGrid<D>,
        window: Window<D>,
    ) -> Result<Seeds<D>> {
        self.sites(grid, Some(window))
    }

    fn load(reader: impl Read, path: &Path, size: u64) -> Result<Self> {
        let text = decode::read_text(reader, path, size)?;
        Ok(Self {
            path: path.into(),
            text,
            dialect: Dialect::default(),
            lines: (Bound::Unbounded, Bound::Unbounded),
            coordinates: None,
            selection: Selection::default(),
            latest: Latest::default(),
        })
    }

    fn sites<const D: usize>(
        &self,
        grid: impl IntoGrid<D>,
        window: Option<Window<D>>,
    ) -> Result<Seeds<D>> {
        let grid = grid.into_grid()?;
        let (axes, columns) = self.position_columns(Axes {
            count: D,
            plain_first: true,
        })?;
        let mut gathered = Sites::new(grid, window);
        self.read(Wanted::new(axes, &columns), |record| gathered.add(record))?;
        if gathered.sites.is_empty() {
            return Err(Error::format(&self.path, "no point lies inside the window"));
        }
        Seeds::at(grid, gathered.sites)
    }

    /// The chosen columns of coordinates, or else the `usual` ones.
    fn position_columns(&self, usual: Axes) -> Result<(Option<Axes>, Vec<Column>)> {
        match &self.coordinates {
            None => Ok((Some(usual), Vec::new())),
            Some(chosen) if chosen.len() == usual.count => Ok((None, chosen.clone())),
            Some(chosen) => Err(Error::shape(
                "the list of coordinate columns",
                &[chosen.len()],
                format!("[{}], one per axis", usual.count),
            )),
        }
    }

    pub(super) fn read(
        &self,
        wanted: Wanted,
        take: impl FnMut(Record) -> Result<(), Fault>,
    ) -> Result<()> {
        let counted_from_1 = !wanted.columns.contains(&Column::Number(0));
        require("the column number", 0.0, counted_from_1, "at least 1")?;
        let start = search::chosen_lines(&self.text, self.lines);
        let mark = self.dialect.decimal_mark;
        *self.latest.get() = search::structure(start, wanted, self.dialect)
            .and_then(|structure| body::read(&structure, mark, wanted, &self.selection, take))
            .map_err(|fault| fault.in_file(&self.path))?;
        Ok(())
    }
}

impl fmt::Debug for TableReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TableReader")
            .field("path", &self.path)
            .field("dialect", &self.dialect)
            .field("selection", &self.selection)
            .finish_non_exhaustive()
    }
}
