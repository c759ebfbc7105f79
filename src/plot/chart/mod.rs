//! Series on two axes, as SVG.

mod axis;
mod backdrop;
mod builder;
mod extent;
mod legend;
mod marker;
mod marks;
mod page;
mod series;
mod svg;
mod ticks;

pub use axis::Axis;
pub use builder::Chart;
pub(super) use extent::MAX_SERIES;
pub use marker::Marker;
pub use series::Series;
