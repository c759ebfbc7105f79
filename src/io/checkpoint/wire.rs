//! Values as bytes, in postcard's wire format. That crate and serde's macros would add a twentieth to a first build.

pub(super) trait Wire: Sized {
    fn put(&self, out: &mut Vec<u8>);
    /// Takes it from the start of `input`, if that holds one.
    fn get(input: &mut &[u8]) -> Option<Self>;
}

/// Stores a struct or an enum. Every field is named, so that a new one cannot be dropped unnoticed.
macro_rules! wire {
    ($(#[$meta:meta])* struct $name:ident { $($(#[$about:meta])* $field:ident: $kind:ty,)+ }) => {
        $(#[$meta])* struct $name { $($(#[$about])* $field: $kind,)+ }
        wire!($name { $($field),+ });
    };
    ($name:ident { $($field:ident),+ }) => {
        impl $crate::io::checkpoint::wire::Wire for $name {
            fn put(&self, out: &mut Vec<u8>) {
                let Self { $($field),+ } = self;
                $($field.put(out);)+
            }

            fn get(input: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: $crate::io::checkpoint::wire::Wire::get(input)?),+ })
            }
        }
    };
    (enum $name:ident { $($code:literal => $case:ident { $($field:ident),* }),+ $(,)? }) => {
        impl $crate::io::checkpoint::wire::Wire for $name {
            fn put(&self, out: &mut Vec<u8>) {
                match self {$(
                    Self::$case { $($field),* } => {
                        u32::put(&$code, out);
                        $($field.put(out);)*
                    }
                )+}
            }

            fn get(input: &mut &[u8]) -> Option<Self> {
                match u32::get(input)? {
                    $($code => Some(Self::$case { $($field: $crate::io::checkpoint::wire::Wire::get(input)?),* }),)+
                    _ => None,
                }
            }
        }
    };
}
pub(super) use wire;

/// LEB128: seven bits a byte, lowest first.
impl Wire for u64 {
    fn put(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let mut value = 0;
        for shift in (0..Self::BITS).step_by(7) {
            let byte = *input.split_off_first()?;
            value |= Self::from(byte & 0x7f).checked_mul(1 << shift)?;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }
}

macro_rules! as_u64 {
    ($($kind:ty),+) => {$(
        impl Wire for $kind {
            fn put(&self, out: &mut Vec<u8>) {
                (*self as u64).put(out);
            }

            fn get(input: &mut &[u8]) -> Option<Self> {
                u64::get(input)?.try_into().ok()
            }
        }
    )+};
}
as_u64!(u32, usize);

impl Wire for bool {
    fn put(&self, out: &mut Vec<u8>) {
        out.push(u8::from(*self));
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let byte = *input.split_off_first()?;
        (byte < 2).then_some(byte == 1)
    }
}

impl Wire for f64 {
    #[inline]
    fn put(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.to_le_bytes());
    }

    #[inline]
    fn get(input: &mut &[u8]) -> Option<Self> {
        Some(Self::from_le_bytes(input.split_off(..8)?.try_into().ok()?))
    }
}

impl Wire for String {
    fn put(&self, out: &mut Vec<u8>) {
        self.len().put(out);
        out.extend_from_slice(self.as_bytes());
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let length = usize::get(input)?;
        Self::from_utf8(input.split_off(..length)?.into()).ok()
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        self.iter().for_each(|value| value.put(out));
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Some(if bool::get(input)? {
            Some(T::get(input)?)
        } else {
            None
        })
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.len().put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        (0..usize::get(input)?).map(|_| T::get(input)).collect()
    }
}

impl<T: Wire + Copy + Default, const N: usize> Wire for [T; N] {
    fn put(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|item| item.put(out));
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let mut items = [T::default(); N];
        for item in &mut items {
            *item = T::get(input)?;
        }
        Some(items)
    }
}

macro_rules! tuples {
    ($(($($place:tt $kind:ident),+))+) => {$(
        impl<$($kind: Wire),+> Wire for ($($kind,)+) {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$place.put(out);)+
            }

            fn get(input: &mut &[u8]) -> Option<Self> {
                Some(($($kind::get(input)?,)+))
            }
        }
    )+};
}
tuples!((0 A, 1 B) (0 A, 1 B, 2 C) (0 A, 1 B, 2 C, 3 D));

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_have_the_bytes_that_postcard_gives_them() {
        for number in (0..64).flat_map(|bits| [1 << bits, u64::MAX >> bits]) {
            let options = (Some((number as u32, true)), None::<f64>);
            let value = (number, options, vec![[-0.1, 1e300]], "é".to_string());
            let mut bytes = Vec::new();
            value.put(&mut bytes);
            assert_eq!(bytes, postcard::to_stdvec(&value).unwrap());
            assert_eq!(Wire::get(&mut &bytes[..]), Some(value));
        }
        assert_eq!(
            u64::get(&mut &[[0xff; 9].as_slice(), &[2]].concat()[..]),
            None
        );
    }
}
