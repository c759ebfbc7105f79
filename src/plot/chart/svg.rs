//! The few SVG elements that a chart is made of.

use std::fmt;

use base64::Engine;

use crate::plot::colours::{INK, Rgb};
use crate::plot::raster::Picture;

const FONT_SIZE: f64 = 14.0;
pub(super) const LABEL_FONT: f64 = 15.0;

/// Right and down from the top left, in pixels.
pub(super) type Pixel = [f64; 2];

/// A length to a tenth of a pixel, in as few characters as it takes.
pub(super) struct Short(pub f64);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding 0 turns -0 into 0.
        write!(f, "{}", (self.0 * 10.0).round() / 10.0 + 0.0)
    }
}

/// One line of text, perhaps with a raised exponent at its end.
#[derive(Clone, Debug)]
pub(super) struct Text {
    content: String,
    exponent: String,
    size: f64,
}

// As shares of the font size, in a typical sans-serif font.
const MIDDLE_TO_BASELINE: f64 = 0.35;
const EXPONENT_RISE: f64 = 0.4;
const EXPONENT_SIZE: f64 = 0.75;

impl Text {
    pub(super) fn new(content: &str) -> Self {
        Self {
            content: content.into(),
            exponent: String::new(),
            size: FONT_SIZE,
        }
    }

    /// With true minus signs.
    pub(super) fn number(digits: &str, exponent: Option<i32>) -> Self {
        let exponent = exponent.map_or_else(String::new, |exponent| exponent.to_string());
        Self {
            exponent: exponent.replace('-', "−"),
            ..Self::new(&digits.replace('-', "−"))
        }
    }

    pub(super) fn sized(self, size: f64) -> Self {
        Self { size, ..self }
    }

    /// Shrinks the font if the text would be wider than `room`.
    pub(super) fn within(self, room: f64) -> Self {
        Self {
            size: self.size * (room / self.width()).min(1.0),
            ..self
        }
    }

    /// An estimate, a little generous for Helvetica: the viewer picks the font.
    pub(super) fn width(&self) -> f64 {
        let ems = |letter: char| match letter {
            ' ' | '.' | ',' | ':' | '(' | ')' | '/' | 'i' | 'j' | 'l' | 't' | 'f' | 'r' => 0.33,
            'm' | 'w' | 'M' | 'W' | '%' | '\u{2e80}'.. => 1.0,
            'A'..='Z' => 0.72,
            _ => 0.58,
        };
        let width = |text: &str| text.chars().map(ems).sum::<f64>();
        self.size * (width(&self.content) + EXPONENT_SIZE * width(&self.exponent))
    }
}

/// Which part of a text lies at its position.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upwards.
    Upright,
}

/// The data of a path.
#[derive(Default)]
pub(super) struct Outline {
    data: String,
    pen: String,
}

impl Outline {
    /// A straight stroke, joined to the last one if it starts where that ended.
    pub(super) fn stroke(&mut self, from: Pixel, to: Pixel) {
        let [from, to] = [from, to].map(|[x, y]| format!("{} {}", Short(x), Short(y)));
        if from != self.pen {
            self.data.extend(["M", &from]);
        }
        if to != from {
            self.data.extend(["L", &to]);
        }
        self.pen = to;
    }

    /// A shape given by relative path commands.
    pub(super) fn stamp(&mut self, [x, y]: Pixel, shape: &str) {
        self.data += &format!("M{} {}{shape}", Short(x), Short(y));
        self.pen.clear();
    }

    pub(super) fn rectangle(&mut self, corner: Pixel, [width, height]: [f64; 2]) {
        self.stamp(
            corner,
            &format!("h{}v{}h{}z", Short(width), Short(height), Short(-width)),
        );
    }
}

/// The body of a document.
#[derive(Default)]
pub(super) struct Svg(String);

impl Svg {
    /// `more` holds further attributes, each after a space.
    pub(super) fn path(&mut self, outline: &Outline, stroke: Rgb, width: f64, more: &str) {
        if !outline.data.is_empty() {
            self.0 += &format!(
                "<path d=\"{}\" stroke=\"{stroke}\" stroke-width=\"{width}\"{more}/>\n",
                outline.data
            );
        }
    }

    /// Centres the text vertically on `y`.
    pub(super) fn text(&mut self, text: &Text, [x, y]: Pixel, anchor: Anchor) {
        if text.content.is_empty() {
            return;
        }
        let drop = MIDDLE_TO_BASELINE * text.size;
        let level = format!("x=\"{}\" y=\"{}\"", Short(x), Short(y + drop));
        let (place, anchor) = match anchor {
            Anchor::Start => (level, "start"),
            Anchor::Middle => (level, "middle"),
            Anchor::End => (level, "end"),
            Anchor::Upright => (
                format!(
                    "transform=\"translate({} {})rotate(-90)\"",
                    Short(x + drop),
                    Short(y)
                ),
                "middle",
            ),
        };
        let size = Short(text.size.max(1.0));
        self.0 +=
            &format!("<text {place} text-anchor=\"{anchor}\" font-size=\"{size}\" fill=\"{INK}\">");
        self.0 += &escape(&text.content);
        if !text.exponent.is_empty() {
            let [rise, size] =
                [-EXPONENT_RISE, EXPONENT_SIZE].map(|share| Short(share * text.size));
            self.0 += &format!(
                "<tspan dy=\"{rise}\" font-size=\"{size}\">{}</tspan>",
                text.exponent
            );
        }
        self.0 += "</text>\n";
    }

    /// Sites stay sharp at any zoom: browsers heed the style, and SVG 1.1 programs the attribute.
    pub(super) fn image(&mut self, picture: &Picture, corner: Pixel, size: [f64; 2]) {
        let ([x, y], [width, height]) = (corner.map(Short), size.map(Short));
        let png = base64::engine::general_purpose::STANDARD.encode(picture.to_png());
        self.0 += &format!(
            "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" \
             image-rendering=\"optimizeSpeed\" style=\"image-rendering:pixelated\" \
             xlink:href=\"data:image/png;base64,{png}\"/>\n"
        );
    }

    pub(super) fn finish(self, size: [f64; 2]) -> String {
        let [width, height] = size.map(f64::ceil);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" fill=\"none\" \
             stroke-linejoin=\"round\" font-family=\"Helvetica, Arial, sans-serif\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{}</svg>\n",
            self.0
        )
    }
}

/// Markup becomes text, and characters that XML forbids become spaces.
fn escape(text: &str) -> String {
    let forbidden = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace(forbidden, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
