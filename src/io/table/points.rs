//! From rows of coordinates to seeds on distinct sites, or to a pattern.

use std::collections::hash_map::{Entry, HashMap};

use super::body::Record;
use super::fault::Fault;
use crate::geometry::grid::Grid;
use crate::geometry::space::AXIS_NAMES;
use crate::geometry::window::Window;
use crate::support::error::Error;

/// Gathers the rows' sites. Without a window, the coordinates are site indices.
pub(super) struct Sites<const D: usize> {
    grid: Grid<D>,
    window: Option<Window<D>>,
    pub sites: Vec<[usize; D]>,
    /// The line of each site, by its row-major index.
    lines: HashMap<usize, usize>,
}

impl<const D: usize> Sites<D> {
    pub fn new(grid: Grid<D>, window: Option<Window<D>>) -> Self {
        Self {
            grid,
            window,
            sites: Vec::new(),
            lines: HashMap::new(),
        }
    }

    pub fn add(&mut self, record: Record) -> Result<(), Fault> {
        let site = match self.window {
            None => site_indices(record, self.grid.shape())?,
            Some(window) => match point(record, window)? {
                point if window.axis_outside(point).is_some() => return Ok(()),
                point => window.site(point, self.grid.shape()),
            },
        };
        match self.lines.entry(self.grid.index(site)) {
            Entry::Vacant(place) => {
                place.insert(record.row.line);
                self.sites.push(site);
            }
            Entry::Occupied(_) if self.window.is_some_and(|window| window.merges) => {}
            Entry::Occupied(earlier) => {
                let remedy = match self.window {
                    Some(_) => "; take a finer lattice, or merge such points",
                    None => "",
                };
                let (earlier, line) = (earlier.get(), record.row.line);
                let problem =
                    format!("line {earlier} and line {line} both give the site {site:?}{remedy}");
                return Err(Fault::at_line(line, problem));
            }
        }
        Ok(())
    }
}

/// A row's point, which lies in the window unless that crops.
pub(super) fn point<const D: usize>(record: Record, window: Window<D>) -> Result<[f64; D], Fault> {
    let point = std::array::from_fn(|axis| record.numbers[axis]);
    let Some(axis) = window.axis_outside(point).filter(|_| !window.crops) else {
        return Ok(point);
    };
    let (low, high) = window.ranges()[axis].clone().into_inner();
    let (name, value) = (AXIS_NAMES[axis], point[axis]);
    let problem = format!(
        "{name} = {value:?} lies outside the window, {low:?} to {high:?}; widen the window, or crop to it"
    );
    Err(record.fault(axis, problem))
}

/// Tells a pattern's error by the `lines` of its points, if it is about any.
pub(super) fn by_lines(error: &Error, lines: &[usize]) -> Option<Fault> {
    let Error::PointsCoincide { indices, position } = error else {
        return None;
    };
    let [first, second] = indices.map(|index| lines[index]);
    let problem = format!("line {first} and line {second} both give the point {position:?}");
    Some(Fault::at_line(second, problem))
}

fn site_indices<const D: usize>(record: Record, shape: [usize; D]) -> Result<[usize; D], Fault> {
    for (axis, (&value, side)) in record.numbers.iter().zip(shape).enumerate() {
        let problem = if value.fract() != 0.0 {
            "is not a whole number; real coordinates need a window".into()
        } else if !(0.0..side as f64).contains(&value) {
            format!(
                "lies outside the lattice, whose sites count from 0 to {}",
                side - 1
            )
        } else {
            continue;
        };
        return Err(record.fault(axis, format!("{} = {value:?} {problem}", AXIS_NAMES[axis])));
    }
    Ok(std::array::from_fn(|axis| record.numbers[axis] as usize))
}
