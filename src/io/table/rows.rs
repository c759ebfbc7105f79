//! Splitting text into rows of cells.
//!
//! The csv crate knows no runs of spaces, and lets an unclosed quote swallow the rest of a file.

use super::fault::Fault;
use super::numbers::{is_number, is_spreadsheet_error};

const MAX_ROW_BYTES: usize = 1 << 18;
const BLANKS: [char; 2] = [' ', '\t'];

/// A cell that may mark a summary: its line and its text.
pub(super) type Mark<'a> = (usize, &'a str);

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Separator {
    /// One tab.
    Tab,
    /// One semicolon.
    Semicolon,
    /// One comma.
    Comma,
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    /// From the least likely to stand inside a cell to the most.
    pub(super) const ALL: [Self; 4] = [Self::Tab, Self::Semicolon, Self::Comma, Self::Spaces];

    pub(super) fn letters(self) -> &'static [char] {
        match self {
            Self::Tab => &['\t'],
            Self::Semicolon => &[';'],
            Self::Comma => &[','],
            Self::Spaces => &BLANKS,
        }
    }

    pub(super) fn plural(self) -> &'static str {
        match self {
            Self::Tab => "tabs",
            Self::Semicolon => "semicolons",
            Self::Comma => "commas",
            Self::Spaces => "spaces",
        }
    }

    fn skip_padding(self, text: &str) -> &str {
        text.trim_start_matches(|letter| letter == ' ' || (letter == '\t' && self != Self::Tab))
    }

    /// The length of the unquoted cell at the start of `text`.
    fn cell_length(self, text: &str) -> usize {
        let ends_cell = |byte: u8| byte == b'\n' || self.letters().contains(&char::from(byte));
        let end_from = |start: usize| {
            text[start..]
                .bytes()
                .position(ends_cell)
                .map_or(text.len(), |end| start + end)
        };
        let end = end_from(0);
        // A unit in brackets belongs to the name before it.
        let unit_follows = self == Self::Spaces
            && (text[end..].starts_with(" (") || text[end..].starts_with(" ["));
        if unit_follows && !is_number(&text[..end]) {
            end_from(end + 1)
        } else {
            end
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct CellText<'a> {
    /// Without its quotes and padding. A quote inside is still doubled.
    pub text: &'a str,
    pub quoted: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Row<'a> {
    pub line: usize,
    /// The row as it stands in the file.
    pub text: &'a str,
    pub cells: Vec<CellText<'a>>,
}

impl<'a> Row<'a> {
    /// The cell at `index`, which is empty past the row's end.
    pub fn cell(&self, index: usize) -> &'a str {
        self.cells.get(index).map_or("", |cell| cell.text)
    }

    pub fn texts(&self) -> impl Iterator<Item = &'a str> {
        self.cells.iter().map(|cell| cell.text)
    }

    /// The number of cells, up to the last that is not empty.
    pub fn filled(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.text.is_empty())
            .map_or(0, |last| last + 1)
    }

    pub fn has_numbers_in(&self, columns: &[usize]) -> bool {
        columns.iter().all(|&column| is_number(self.cell(column)))
    }
}

/// The text from the start of one line on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor<'a> {
    pub rest: &'a str,
    pub line: usize,
}

impl<'a> Cursor<'a> {
    /// The current line.
    pub fn text(self) -> &'a str {
        self.rest
            .split_once('\n')
            .map_or(self.rest, |(line, _)| line)
    }

    /// The same line, with other text from here on.
    pub fn over(self, rest: &str) -> Cursor<'_> {
        Cursor {
            rest,
            line: self.line,
        }
    }

    pub fn next_line(self) -> Self {
        Self {
            rest: self.rest.split_once('\n').map_or("", |(_, rest)| rest),
            line: self.line + 1,
        }
    }

    /// This line and all after it.
    pub fn lines(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |cursor| Some(cursor.next_line()))
            .take_while(|cursor| !cursor.rest.is_empty())
    }

    /// What follows the `#`, if the line is a comment.
    pub fn comment(self) -> Option<&'a str> {
        let start = self.rest.trim_start_matches(' ');
        let comment = self.over(start.strip_prefix('#')?).text();
        let first_cell = start.split([',', ';', '\t', ' ', '\n']).next()?;
        (!is_spreadsheet_error(first_cell)).then_some(comment)
    }

    /// Whether the line has nothing but separators and spaces.
    pub fn is_blank(self) -> bool {
        self.rest
            .chars()
            .take_while(|&letter| letter != '\n')
            .all(|letter| letter.is_whitespace() || ",;".contains(letter))
    }

    /// The row that starts here, if it can be split.
    pub fn row(mut self, separator: Separator) -> Option<Row<'a>> {
        let mut row = Row::default();
        self.take_row(separator, &mut row).ok().map(|()| row)
    }

    /// Splits the row that starts here into `row`, and moves past it.
    pub fn take_row(&mut self, separator: Separator, row: &mut Row<'a>) -> Result<(), Fault> {
        row.line = self.line;
        row.cells.clear();
        let mut end = self.rest.len().min(MAX_ROW_BYTES + 1);
        while !self.rest.is_char_boundary(end) {
            end -= 1;
        }
        let reach = &self.rest[..end];
        let mut rest = separator.skip_padding(reach);
        loop {
            let cell;
            (cell, rest) = take_cell(rest, separator)
                .map_err(|problem| Fault::at_cell(row.line, row.cells.len(), problem))?;
            row.cells.push(cell);
            if rest.is_empty() || rest.starts_with('\n') {
                break;
            }
            if separator != Separator::Spaces {
                rest = separator.skip_padding(&rest[1..]);
            }
        }
        if rest.is_empty() && reach.len() < self.rest.len() {
            return Err(Fault::at_line(
                row.line,
                "the row is longer than the limit of 256 KiB",
            ));
        }
        row.text = &reach[..reach.len() - rest.len()];
        self.line += row.text.bytes().filter(|&byte| byte == b'\n').count();
        *self = self.over(&self.rest[row.text.len()..]).next_line();
        Ok(())
    }
}

/// The cell at the start of `text`, and the text from its separator on (past it, for spaces).
fn take_cell(text: &str, separator: Separator) -> Result<(CellText<'_>, &str), &'static str> {
    let cell_of = |text, quoted| CellText { text, quoted };
    let Some(inside) = text.strip_prefix('"') else {
        let bare = |text| cell_of(text, false);
        let length = separator.cell_length(text);
        let (cell, rest) = (
            text[..length].trim(),
            separator.skip_padding(&text[length..]),
        );
        let before_comment = match cell.bytes().position(|byte| byte == b'#') {
            Some(at) => cell[..at].ends_with(BLANKS).then(|| cell[..at].trim_end()),
            None => rest.starts_with('#').then_some(cell),
        };
        return Ok(match before_comment.filter(|before| is_number(before)) {
            Some(number) => (bare(number), &rest[rest.find('\n').unwrap_or(rest.len())..]),
            None => (bare(cell), rest),
        });
    };
    let mut end = 0;
    loop {
        end += inside[end..]
            .find('"')
            .ok_or("the quote that opens here is not closed")?;
        if !inside[end + 1..].starts_with('"') {
            break;
        }
        end += 2;
    }
    let after = &inside[end + 1..];
    let rest = separator.skip_padding(after);
    let next = if separator == Separator::Spaces {
        after
    } else {
        rest
    };
    if !(next.is_empty() || next.starts_with('\n') || next.starts_with(separator.letters())) {
        return Err("text follows the closing quote of the cell that starts here");
    }
    Ok((cell_of(inside[..end].trim(), true), rest))
}
