//! What programs call the columns of coordinates.

use super::fault::Fault;
use super::heading::find;
use super::rows::Row;
use crate::geometry::space::AXIS_NAMES;

const INDEX_NAMES: [&str; 3] = ["i", "j", "k"];

/// ImageJ's centre of mass, TrackMate's position, CellProfiler's two centres, MATLAB's, and plain words.
const CENTROID_NAMES: [[&str; 3]; 7] = [
    ["XM", "YM", "ZM"],
    ["POSITION_X", "POSITION_Y", "POSITION_Z"],
    [
        "Location_Center_X",
        "Location_Center_Y",
        "Location_Center_Z",
    ],
    [
        "AreaShape_Center_X",
        "AreaShape_Center_Y",
        "AreaShape_Center_Z",
    ],
    ["Centroid_1", "Centroid_2", "Centroid_3"],
    ["CentroidX", "CentroidY", "CentroidZ"],
    ["Centroid X", "Centroid Y", "Centroid Z"],
];

/// scikit-image counts array axes: row and column, or plane, row and column.
const ARRAY_AXES_2D: [&str; 3] = ["centroid-1", "centroid-0", "centroid-2"];
const ARRAY_AXES_3D: [&str; 3] = ["centroid-2", "centroid-1", "centroid-0"];

/// Coordinates that are to be found by their usual names.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axes {
    pub count: usize,
    /// Whether x, y or i, j win over a centroid's names, as they do for seeds.
    pub plain_first: bool,
}

impl Axes {
    /// The places of x, y and, if it is there, z: `None` if `header` lacks them, and a fault if there is a choice.
    pub fn find_in(self, header: &Row) -> Option<Result<Vec<usize>, Fault>> {
        let present = |names: &[&str; 3]| {
            let mut needed = names[..self.count].iter();
            needed.all(|name| find(name, header).is_some())
        };
        let mut found: Vec<_> = [AXIS_NAMES, INDEX_NAMES]
            .into_iter()
            .filter(present)
            .collect();
        if found.is_empty() || !self.plain_first {
            let array_axes = [ARRAY_AXES_3D, ARRAY_AXES_2D].into_iter().find(present);
            found.extend(CENTROID_NAMES.into_iter().filter(present).chain(array_axes));
        }
        // CellProfiler writes one centre twice. MATLAB counts from 1, so with a 0 the names are not its own.
        found.retain(|names| match names[0] {
            "AreaShape_Center_X" => find("Location_Center_X", header).is_none(),
            "Centroid_1" => find("Centroid_0", header).is_none(),
            _ => true,
        });
        Some(match found[..] {
            [] => return None,
            [names] => names.iter().filter_map(|name| find(name, header)).collect(),
            [first, second, ..] => {
                let [first, second] = [first, second].map(|names| names[..self.count].join(", "));
                let problem =
                    format!("there are both {first} and {second}; choose the coordinate columns");
                Err(Fault::at_line(header.line, problem))
            }
        })
    }

    pub fn described(self) -> String {
        let [axes, indices] = [AXIS_NAMES, INDEX_NAMES].map(|names| names[..self.count].join(", "));
        format!("{axes} (or {indices})")
    }
}

/// Whether `text` mentions the axes, but not in their order.
pub(super) fn mentions_axes_out_of_order(text: &str) -> bool {
    [
        &AXIS_NAMES[..],
        &INDEX_NAMES,
        &["row", "col"],
        &["row", "column"],
    ]
    .iter()
    .any(|names| {
        let words = || text.split(|letter: char| !letter.is_alphanumeric());
        !names
            .iter()
            .filter_map(|name| words().position(|word| word.eq_ignore_ascii_case(name)))
            .is_sorted()
    })
}
