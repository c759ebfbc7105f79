//! VTK image data, for ParaView.

use std::io::{self, Write};
use std::path::Path;

use ndarray::{ArrayRef, Dimension};

use super::site_value::SiteValue;
use crate::geometry::grid::{Grid, IntoGrid};
use crate::support::atomic_file;
use crate::support::error::{Error, Result, require_memory, require_positive};

/// Named fields on one lattice, to write as a `.vti` file for ParaView.
///
/// Each site is a point. VTK's x, y and z are axes 0, 1 and 2.
///
/// ```
/// use polynuclear::io::VtkImage;
/// use polynuclear::{CubicCml, Rates, Seeds};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("crystals.vti");
///
/// let model = CubicCml::new(&Seeds::random([8, 10, 12], 3, 7)?, Rates { diffusion: 0.1, growth: 1.0 })?;
/// VtkImage::new(model.grid())?
///     .field("u", &model.concentration())?
///     .field("owner", &model.owner())?
///     .save(&path)?;
/// assert!(String::from_utf8_lossy(&std::fs::read(&path)?).contains(r#"WholeExtent="0 7 0 9 0 11""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing happens until `save` is called"]
pub struct VtkImage<const D: usize> {
    grid: Grid<D>,
    spacing: f64,
    fields: Vec<StoredField>,
}

#[derive(Clone, Debug)]
struct StoredField {
    /// Escaped for XML.
    name: String,
    kind: &'static str,
    bytes: Vec<u8>,
}

impl<const D: usize> VtkImage<D> {
    /// An image without fields, whose sites are 1 apart.
    ///
    /// # Errors
    /// The shape is not that of a lattice.
    pub fn new(grid: impl IntoGrid<D>) -> Result<Self> {
        Ok(Self {
            grid: grid.into_grid()?,
            spacing: 1.0,
            fields: Vec::new(),
        })
    }

    /// Sets the distance between sites, in your unit of length.
    ///
    /// # Errors
    /// It is not positive and finite.
    pub fn spacing(self, spacing: f64) -> Result<Self> {
        Ok(Self {
            spacing: require_positive("the spacing", spacing)?,
            ..self
        })
    }

    /// Adds a copy of a field. ParaView shows the first one by default.
    ///
    /// # Errors
    /// The field does not have the lattice's shape, or its name is empty, taken or has a control character.
    pub fn field<T: SiteValue, I: Dimension>(
        mut self,
        name: &str,
        field: &ArrayRef<T, I>,
    ) -> Result<Self> {
        let described = format!("the field {name:?}");
        self.grid.require_shape(&described, field.shape())?;
        let name = name
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('"', "&quot;");
        let unprintable =
            |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
        if name.is_empty()
            || name.contains(unprintable)
            || self.fields.iter().any(|field| field.name == name)
        {
            return Err(Error::undefined(
                described,
                "each field needs a printable name of its own",
            ));
        }
        let size = field.len() * size_of::<T::Bytes>();
        require_memory(|| described, size as u64)?;
        let mut bytes = Vec::with_capacity(size);
        // VTK runs through x fastest.
        field
            .t()
            .iter()
            .for_each(|value| bytes.extend_from_slice(value.little_endian().as_ref()));
        self.fields.push(StoredField {
            name,
            kind: T::VTK_TYPE,
            bytes,
        });
        Ok(self)
    }

    /// Writes the image. A file already at `path` is replaced whole or not at all.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        atomic_file::write(path.as_ref(), |out| self.fill(out))
    }

    fn fill(&self, out: &mut dyn Write) -> io::Result<()> {
        let last = |axis: usize| self.grid.shape().get(axis).map_or(0, |side| side - 1);
        let extent = format!("0 {} 0 {} 0 {}", last(0), last(1), last(2));
        let shown = self
            .fields
            .first()
            .map(|field| format!(r#" Scalars="{}""#, field.name))
            .unwrap_or_default();
        let h = self.spacing;
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            out,
            r#"<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
        )?;
        writeln!(
            out,
            r#"<ImageData WholeExtent="{extent}" Origin="0 0 0" Spacing="{h:?} {h:?} {h:?}">"#
        )?;
        writeln!(out, "<Piece Extent=\"{extent}\">\n<PointData{shown}>")?;
        let mut offset = 0;
        for StoredField { name, kind, bytes } in &self.fields {
            writeln!(
                out,
                r#"<DataArray type="{kind}" Name="{name}" format="appended" offset="{offset}"/>"#
            )?;
            offset += size_of::<u64>() + bytes.len();
        }
        write!(
            out,
            "</PointData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_"
        )?;
        for field in &self.fields {
            out.write_all(&(field.bytes.len() as u64).to_le_bytes())?;
            out.write_all(&field.bytes)?;
        }
        writeln!(out, "\n</AppendedData>\n</VTKFile>")
    }
}
