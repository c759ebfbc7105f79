//! The shapes that mark points.

/// The shape that marks a point, so that series differ without colour too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Marker {
    /// ○
    Circle,
    /// □
    Square,
    /// △
    Triangle,
    /// ◇
    Diamond,
    /// \+
    Plus,
    /// ×
    Cross,
}

impl Marker {
    pub(super) const ALL: [Self; 6] = [
        Self::Circle,
        Self::Square,
        Self::Triangle,
        Self::Diamond,
        Self::Plus,
        Self::Cross,
    ];

    /// Path commands, from the centre.
    pub(super) fn shape(self) -> &'static str {
        match self {
            Self::Circle => "m-3.5 0a3.5 3.5 0 0 0 7 0a3.5 3.5 0 0 0-7 0z",
            Self::Square => "m-3-3v6h6v-6z",
            Self::Triangle => "m0-4.6l-4 6.9h8z",
            Self::Diamond => "m0-4.5l-4.5 4.5l4.5 4.5l4.5-4.5z",
            Self::Plus => "m-4.5 0h9m-4.5-4.5v9",
            Self::Cross => "m-3.5-3.5l7 7m-7 0l7-7",
        }
    }
}
