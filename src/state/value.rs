//! Values, and how they are written.

use std::{
    fmt::{self, Write},
    rc::Rc,
};

use dashu_int::{IBig, UBig, ops::UnsignedAbs};

use super::{Address, list::List};
use crate::syntax::Type;

/// An integer is a machine word until it overflows: `Big` never holds what `Int` could.
///
/// Every payload is one whole word, which is why the truth values have none: so a value travels in two registers.
#[derive(Debug, Default, PartialEq, Eq)]
pub enum Value {
    Int(i64),
    False,
    True,
    Array(Address),
    Nil,
    /// What a variable holds before it is set. No expression has this value.
    #[default]
    Unset,
    Big(Rc<IBig>),
    List(List),
}

impl Clone for Value {
    /// Integers first, where the derived one would jump through a table.
    #[inline(always)]
    fn clone(&self) -> Value {
        if let Value::Int(n) = *self { Value::Int(n) } else { self.clone_other() }
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        if truth { Value::True } else { Value::False }
    }
}

impl From<IBig> for Value {
    fn from(n: IBig) -> Value {
        i64::try_from(&n).map_or_else(|_| Value::Big(Rc::new(n)), Value::Int)
    }
}

impl Value {
    #[inline(never)]
    fn clone_other(&self) -> Value {
        match self {
            Value::Int(n) => Value::Int(*n),
            Value::False => Value::False,
            Value::True => Value::True,
            Value::Array(address) => Value::Array(*address),
            Value::Nil => Value::Nil,
            Value::Unset => Value::Unset,
            Value::Big(n) => Value::Big(Rc::clone(n)),
            Value::List(list) => Value::List(list.clone()),
        }
    }

    #[inline(always)]
    pub fn holds_memory(&self) -> bool {
        matches!(self, Value::Big(_) | Value::List(_))
    }

    /// `drop`, with no call for a value that holds no memory.
    #[inline(always)]
    pub fn discard(self) {
        if self.holds_memory() { self.release() } else { std::mem::forget(self) }
    }

    #[cold]
    #[inline(never)]
    fn release(self) {}

    #[inline(always)]
    pub fn overwrite(&mut self, new: Value) {
        std::mem::replace(self, new).discard();
    }

    #[inline]
    pub fn default_of(ty: Type) -> Value {
        match ty {
            Type::INTEGER => Value::Int(0),
            Type::BOOLEAN => Value::False,
            _ => Value::Nil,
        }
    }

    pub fn integer(&self) -> Option<IBig> {
        match self {
            Value::Int(n) => Some(IBig::from(*n)),
            Value::Big(n) => Some(IBig::clone(n)),
            _ => None,
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Value::Int(_) | Value::Big(_))
    }

    /// The value in a total environment, where what was never set is 0.
    pub fn or_zero(&self) -> &Value {
        if matches!(self, Value::Unset) { &Value::Int(0) } else { self }
    }

    /// Pseudo-Pascal's reading of an integer.
    pub fn wrapped(self) -> Value {
        match self {
            Value::Int(n) => Value::Int(i64::from(n as i32)),
            Value::Big(n) => Value::Int(i64::try_from(&*n & IBig::from(u32::MAX)).unwrap_or(0)).wrapped(),
            other => other,
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Value::Int(_) | Value::Big(_) | Value::Unset => "an integer",
            Value::False | Value::True => "a boolean",
            Value::Array(_) => "an array",
            Value::Nil => "nil",
            Value::List(_) => "a list",
        }
    }

    /// The value in about `width` characters, at a cost that does not grow with its size.
    pub fn brief(&self, width: usize) -> String {
        let mut text = String::new();
        self.write_brief(&mut text, width);
        text
    }

    fn write_brief(&self, text: &mut String, width: usize) {
        match self {
            Value::Big(n) => text.push_str(&brief_integer(n, width)),
            Value::List(list) => {
                text.push('[');
                for (index, item) in list.iter().enumerate() {
                    text.push_str(if index == 0 { "" } else { ", " });
                    if text.len() > width {
                        text.push('…');
                        break;
                    }
                    item.write_brief(text, width);
                }
                text.push(']');
            }
            small => text.push_str(&small.to_string()),
        }
    }
}

/// All the digits if they fit; otherwise the first few and how many there are.
fn brief_integer(n: &IBig, width: usize) -> String {
    const EXACT_BITS: usize = 1 << 14;
    let (sign, words) = n.as_sign_words();
    let minus = if sign == dashu_int::Sign::Negative { "-" } else { "" };
    if words.len() * dashu_int::Word::BITS as usize <= EXACT_BITS.max(width.saturating_mul(4)) {
        let digits = n.unsigned_abs().to_string();
        let note = format!("… ({} digits)", digits.len());
        let shown = width.saturating_sub(note.len()).max(8);
        return if digits.len() <= width.max(shown + note.len()) {
            format!("{minus}{digits}")
        } else {
            format!("{minus}{}{note}", &digits[..shown])
        };
    }
    let top = UBig::from_words(&words[words.len() - 2..]);
    let dropped = (words.len() - 2) * dashu_int::Word::BITS as usize;
    let logarithm = top.to_f64().value().log10() + dropped as f64 * std::f64::consts::LOG10_2;
    format!("≈ {minus}{:.5}e{}", 10f64.powf(logarithm.fract()), logarithm.trunc())
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Int(n) => write!(f, "{n}"),
            Value::Big(n) => write!(f, "{n}"),
            Value::False => f.write_str("false"),
            Value::True => f.write_str("true"),
            Value::Array(address) => write!(f, "{address}"),
            Value::Nil => f.write_str("nil"),
            Value::Unset => f.write_str("unset"),
            Value::List(list) => write_items(f, list.iter()),
        }
    }
}

pub fn write_items<'v>(out: &mut impl Write, items: impl Iterator<Item = &'v Value>) -> fmt::Result {
    out.write_char('[')?;
    for (index, item) in items.enumerate() {
        write!(out, "{}{item}", if index == 0 { "" } else { ", " })?;
    }
    out.write_char(']')
}
