//! The encodings in which editors and spreadsheets save text.

#[derive(Clone, Copy)]
pub(super) enum Encoding {
    /// Whatever is not UTF-8 is taken as Windows-1252. Digits and separators are the same in both.
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// The one that a byte-order mark names, and the length of that mark.
    pub(super) fn marked(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => Some((Self::Utf8, 3)),
            [0xff, 0xfe, ..] => Some((Self::Utf16(u16::from_le_bytes), 2)),
            [0xfe, 0xff, ..] => Some((Self::Utf16(u16::from_be_bytes), 2)),
            _ => None,
        }
    }

    /// `None` if UTF-16 is damaged or cut short.
    pub(super) fn decode(self, bytes: Vec<u8>) -> Option<String> {
        match (self, bytes.as_chunks()) {
            (Self::Utf16(unit), (pairs, [])) => char::decode_utf16(pairs.iter().copied().map(unit))
                .map(Result::ok)
                .collect(),
            (Self::Utf16(_), _) => None,
            (Self::Utf8, _) => Some(
                String::from_utf8(bytes)
                    .unwrap_or_else(|error| with_windows_letters(error.as_bytes())),
            ),
        }
    }
}

fn with_windows_letters(bytes: &[u8]) -> String {
    /// Those of the bytes 0x80 to 0x9f. All others are their own code points.
    const LETTERS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            text.push(
                LETTERS
                    .chars()
                    .nth(usize::from(byte - 0x80))
                    .unwrap_or(byte.into()),
            );
        }
    }
    text
}
