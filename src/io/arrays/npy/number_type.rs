//! The types of number that a field can be read from.

/// One of NumPy's real types, or its booleans, in one byte order.
#[derive(Clone, Copy)]
pub(super) struct NumberType {
    /// In bytes.
    pub(super) size: usize,
    is_big_endian: bool,
    from_little_endian: fn(&[u8]) -> f64,
}

impl NumberType {
    /// From a name such as `<f8`, `=i4` or `|u1`.
    pub(super) fn named(name: &str) -> Option<Self> {
        let (order, code) = match name.split_at_checked(1)? {
            (order @ ("<" | ">" | "=" | "|"), code) => (order, code),
            _ => ("=", name),
        };
        let is_big_endian = match order {
            "<" => false,
            ">" => true,
            _ => cfg!(target_endian = "big"),
        };
        macro_rules! of {
            ($number:ty) => {
                Self {
                    size: size_of::<$number>(),
                    is_big_endian,
                    from_little_endian: |bytes| {
                        let bytes = bytes.try_into().expect("as many bytes as its size");
                        <$number>::from_le_bytes(bytes) as f64
                    },
                }
            };
        }
        Some(match code {
            "b1" => Self {
                from_little_endian: |bytes| f64::from(bytes[0] != 0),
                ..of!(u8)
            },
            "f4" => of!(f32),
            "f8" => of!(f64),
            "i1" => of!(i8),
            "i2" => of!(i16),
            "i4" => of!(i32),
            "i8" => of!(i64),
            "u1" => of!(u8),
            "u2" => of!(u16),
            "u4" => of!(u32),
            "u8" => of!(u64),
            _ => return None,
        })
    }

    /// Integers above 2^53 round to the nearest float, as in NumPy's `astype(float)`.
    pub(super) fn decode(self, mut bytes: Vec<u8>) -> Vec<f64> {
        if self.is_big_endian {
            bytes.chunks_exact_mut(self.size).for_each(<[u8]>::reverse);
        }
        let numbers = bytes.chunks_exact(self.size);
        numbers.map(self.from_little_endian).collect()
    }
}
