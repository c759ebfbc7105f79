//! A shaded view of a cubic lattice.
//!
//! The projection is oblique, so every site lands on whole pixels and faces stay crisp.

use ndarray::{Array2, ArrayRef3};

use super::picture::{Picture, Subject, USUAL_SIDE, require_size};
use crate::geometry::grid::IntoGrid;
use crate::growth::{Crystal, GrowthModel};
use crate::labelling::{self, Label, Phase};
use crate::models::CubicCml;
use crate::plot::colours::{self, CRYSTALS, INK, Rgb, WHITE};
use crate::support::error::{Result, require_memory};

/// In the view's units: a site's edge, and how far right and up one site of depth moves it.
const EDGE: usize = 4;
const RECESS: [usize; 2] = [2, 1];

/// The palette begins with these, and goes on with each [`Face`] of each hue.
const BACKGROUND: [Rgb; 3] = [WHITE, Rgb::hex(0xc8c8c8), Rgb::hex(0x707070)];
const FAR_EDGE: u8 = 1;
const NEAR_EDGE: u8 = 2;

#[derive(Clone, Copy)]
enum Face {
    Front,
    Top,
    Side,
    Outline,
}

impl Face {
    const ALL: [Self; 4] = [Self::Front, Self::Top, Self::Side, Self::Outline];

    fn shade(self, hue: Rgb) -> Rgb {
        // By eye: light falls from above.
        const TOP_LIGHT: f64 = 0.45;
        const SIDE_SHADE: f64 = 0.35;
        const OUTLINE_SHADE: f64 = 0.7;
        match self {
            Self::Front => hue,
            Self::Top => hue.towards(WHITE, TOP_LIGHT),
            Self::Side => hue.towards(INK, SIDE_SHADE),
            Self::Outline => hue.towards(INK, OUTLINE_SHADE),
        }
    }

    fn cell(self, hue: usize) -> u8 {
        (BACKGROUND.len() + hue * Self::ALL.len() + self as usize) as u8
    }
}

impl Picture {
    /// The full sites of a cubic lattice as shaded blocks, like the paper's Fig. 5a.
    ///
    /// Axis 0 runs to the right, axis 1 away from the viewer, and axis 2 up. Free crystals are blue,
    /// and collided ones orange.
    ///
    /// # Errors
    /// The lattice is too large for a picture, which takes 4 pixels a site along the front, or for memory.
    pub fn crystals_3d(model: &CubicCml) -> Result<Self> {
        let (shape, volume) = (model.grid().shape(), model.grid().volume());
        let view = View::of_box(shape)?;
        require_memory(|| format!("a view of {shape:?} sites"), 9 * volume as u64)?;
        let (crystals, owner, phase) = (model.crystals(), model.owner(), model.phase());
        let full_owner = |site| (*owner.get(site)?).filter(|_| phase[site] == Phase::Crystal);
        Ok(Self::blocks(view, &crystals, full_owner))
    }

    /// Like [`crystals_3d`](Self::crystals_3d), for a cubic lattice of your own: from each site's `owner` and its `x`.
    ///
    /// # Errors
    /// Those of [`labelling::crystals`], or the lattice is too large for a picture.
    pub fn lattice_3d(
        grid: impl IntoGrid<3>,
        owner: &ArrayRef3<Option<Label>>,
        x: &ArrayRef3<f64>,
    ) -> Result<Self> {
        let grid = grid.into_grid()?;
        let (view, crystals) = (
            View::of_box(grid.shape())?,
            labelling::crystals(grid, owner, x)?,
        );
        let full_owner = |site| (*owner.get(site)?).filter(|_| x[site] == 1.0);
        Ok(Self::blocks(view, &crystals, full_owner))
    }

    /// `full_owner` gives the owner of a site that lies in the box and is full.
    fn blocks(
        mut view: View,
        crystals: &[Crystal],
        full_owner: impl Fn([usize; 3]) -> Option<Label>,
    ) -> Self {
        let shape = view.shape;
        view.draw_edges(FAR_EDGE);
        // Far to near, left to right and bottom to top: each block hides only what came before it.
        for j in (0..shape[1]).rev() {
            for (i, k) in ndarray::indices((shape[0], shape[2])) {
                if let Some(label) = full_owner([i, j, k]) {
                    let hue = colours::crystal_hue(label, crystals[label as usize].collided);
                    // The rim of a covered top still shows, and would stripe the side.
                    let covered = full_owner([i, j, k + 1]).is_some();
                    view.draw_block([i, j, k], hue, if covered { Face::Side } else { Face::Top });
                }
            }
        }
        view.draw_outlines();
        view.draw_edges(NEAR_EDGE);

        let shades = |hue| Face::ALL.map(|face| face.shade(hue));
        let palette = BACKGROUND
            .into_iter()
            .chain(CRYSTALS.into_iter().flat_map(shades))
            .collect();
        let corner = view.project([shape[0], 0, shape[2]]);
        let front = [0, 1].map(|axis| corner[axis] as f64 / view.cells.shape()[axis] as f64);
        let sites = [shape[0], shape[2]];
        Self::new(view.cells, palette, Subject::Cubes { sites, front })
    }
}

struct View {
    shape: [usize; 3],
    /// Pixels in one unit.
    unit: usize,
    cells: Array2<u8>,
    /// For each pixel that shows a block, its place along axis 1 and its hue.
    blocks: Array2<Option<(u16, u8)>>,
}

impl View {
    fn of_box(shape: [usize; 3]) -> Result<Self> {
        let units = project(shape, 1);
        let unit = ((USUAL_SIDE - 1) / units[0].max(units[1])).max(1);
        let size = project(shape, unit).map(|last| last + 1);
        require_size(size)?;
        Ok(Self {
            shape,
            unit,
            cells: Array2::zeros(size),
            blocks: Array2::from_elem(size, None),
        })
    }

    fn project(&self, corner: [usize; 3]) -> [usize; 2] {
        project(corner, self.unit)
    }

    /// Sweeps the block's front face forward from its back, one pixel at a time.
    fn draw_block(&mut self, site: [usize; 3], hue: usize, top: Face) {
        let ([left, bottom], edge) = (self.project(site), EDGE * self.unit);
        let mut paint = |across: usize, up: usize, face: Face| {
            self.cells[[left + across, bottom + up]] = face.cell(hue);
            self.blocks[[left + across, bottom + up]] = Some((site[1] as u16, hue as u8));
        };
        for right in (1..=RECESS[0] * self.unit).rev() {
            let rise = (right * RECESS[1]).div_ceil(RECESS[0]);
            for along in 0..edge {
                paint(right + edge - 1, rise + along, Face::Side);
                paint(right + along, rise + edge - 1, top);
            }
        }
        for (across, up) in ndarray::indices((edge, edge)) {
            paint(across, up, Face::Front);
        }
    }

    /// Darkens a block's rim wherever the depth jumps, or blocks of one hue would merge.
    fn draw_outlines(&mut self) {
        for ((x, y), block) in self.blocks.indexed_iter() {
            let Some((depth, hue)) = *block else { continue };
            let around = [
                [x.wrapping_sub(1), y],
                [x + 1, y],
                [x, y.wrapping_sub(1)],
                [x, y + 1],
            ];
            let behind = |pixel| {
                self.blocks
                    .get(pixel)
                    .copied()
                    .flatten()
                    .is_none_or(|(j, _)| j > depth + 2)
            };
            if around.into_iter().any(behind) {
                self.cells[[x, y]] = Face::Outline.cell(hue.into());
            }
        }
    }

    /// The three edges of the box that meet at its hidden corner, or the other nine.
    fn draw_edges(&mut self, which: u8) {
        let hidden = [0, self.shape[1], 0];
        for (corner, axis) in ndarray::indices((8, 3))
            .into_iter()
            .filter(|(corner, axis)| corner >> axis & 1 == 0)
        {
            let ends = [corner, corner | 1 << axis]
                .map(|bits| std::array::from_fn(|axis| (bits >> axis & 1) * self.shape[axis]));
            if ends.contains(&hidden) == (which == FAR_EDGE) {
                let [start, end] = ends.map(|corner| self.project(corner));
                let length = (end[0] - start[0]).max(end[1] - start[1]);
                for step in 0..=length {
                    self.cells
                        [[0, 1].map(|at| start[at] + (end[at] - start[at]) * step / length)] =
                        which;
                }
            }
        }
    }
}

/// The pixel at a site's near, lower left corner.
fn project([i, j, k]: [usize; 3], unit: usize) -> [usize; 2] {
    [
        (EDGE * i + RECESS[0] * j) * unit,
        (EDGE * k + RECESS[1] * j) * unit,
    ]
}
