//! A payload as a stream of records , so that it is never in memory whole.

use std::io::{self, Read, Write};

use super::wire::Wire;
use crate::engine::Rule;
use crate::support::error::{Error, Result, require_room_for};

const BUFFER_BYTES: usize = 1 << 16;
/// No record is longer. Lists are written item by item.
const RECORD_BYTES: usize = 1 << 10;

#[expect(missing_debug_implementations, reason = "no user can name it")]
pub struct Encoder<'a> {
    out: &'a mut dyn Write,
    buffer: Vec<u8>,
}

impl<'a> Encoder<'a> {
    /// Sends to `out` all that `encode` puts.
    pub(super) fn run(
        out: &'a mut dyn Write,
        encode: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut encoder = Self {
            out,
            buffer: Vec::with_capacity(BUFFER_BYTES + RECORD_BYTES),
        };
        encode(&mut encoder)?;
        encoder.drain()
    }

    pub(super) fn put(&mut self, record: impl Wire) -> io::Result<()> {
        record.put(&mut self.buffer);
        if self.buffer.len() >= BUFFER_BYTES {
            self.drain()
        } else {
            Ok(())
        }
    }

    pub(super) fn list(
        &mut self,
        count: usize,
        items: impl IntoIterator<Item: Wire>,
    ) -> io::Result<()> {
        self.put(count)?;
        items.into_iter().try_for_each(|item| self.put(item))
    }

    pub(super) fn slice(&mut self, items: &[impl Wire + Clone]) -> io::Result<()> {
        self.list(items.len(), items.iter().cloned())
    }

    fn drain(&mut self) -> io::Result<()> {
        self.out.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

/// Reads a payload whose length and checksum are known to be right.
#[expect(missing_debug_implementations, reason = "no user can name it")]
pub struct Decoder<'a> {
    pub(super) version: u32,
    /// The rule that the user has for the model, and whether the model turned out to have had one.
    pub(super) rule: Option<Rule>,
    pub(super) had_rule: bool,
    input: io::Take<&'a mut dyn Read>,
    buffer: Vec<u8>,
    used: usize,
}

impl<'a> Decoder<'a> {
    /// What `decode` makes of the `length` bytes of `input`, if it reads them all.
    pub(super) fn run<T>(
        input: &'a mut dyn Read,
        version: u32,
        length: u64,
        decode: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut decoder = Self {
            version,
            rule: None,
            had_rule: false,
            input: input.take(length),
            buffer: Vec::with_capacity(BUFFER_BYTES + RECORD_BYTES),
            used: 0,
        };
        let decoded = decode(&mut decoder)?;
        match decoder.bytes_left() {
            0 => Ok(decoded),
            _ => Err(Error::other("its payload goes on after the last field")),
        }
    }

    pub(super) fn get<R: Wire>(&mut self) -> Result<R> {
        if self.buffer.len() - self.used < RECORD_BYTES && self.input.limit() > 0 {
            self.refill()?;
        }
        let mut rest = &self.buffer[self.used..];
        let record = R::get(&mut rest)
            .ok_or_else(|| undecodable("a field is cut short or has no such value"))?;
        self.used = self.buffer.len() - rest.len();
        Ok(record)
    }

    fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.used));
        let mut chunk = self.input.by_ref().take(BUFFER_BYTES as u64);
        chunk
            .read_to_end(&mut self.buffer)
            .map(drop)
            .map_err(undecodable)
    }

    /// The length of a list, if the payload has room for it at `item_bytes` an item. So memory grows
    /// with the size of a file, never with what it claims.
    pub(super) fn count(&mut self, item_bytes: usize) -> Result<usize> {
        let count: usize = self.get()?;
        if count as u64 > self.bytes_left() / item_bytes as u64 {
            return Err(undecodable("a list is longer than the file"));
        }
        Ok(count)
    }

    /// A list of records, each turned into an item.
    pub(super) fn list<R: Wire, T>(&mut self, item: impl Fn(R) -> T) -> Result<Vec<T>> {
        let (count, mut items) = (self.count(1)?, Vec::new());
        require_room_for("a list in the checkpoint", &mut items, count)?;
        for _ in 0..count {
            items.push(item(self.get()?));
        }
        Ok(items)
    }

    pub(super) fn vec<R: Wire>(&mut self) -> Result<Vec<R>> {
        self.list(|record| record)
    }

    fn bytes_left(&self) -> u64 {
        self.input.limit() + (self.buffer.len() - self.used) as u64
    }
}

fn undecodable(cause: impl std::fmt::Display) -> Error {
    Error::other(format!("its payload cannot be decoded ({cause})"))
}
