//! The arrays. Their cells lie in pages that copies of the heap share until one of them writes.

use std::{fmt, rc::Rc};

use super::Value;

const PAGE: usize = 256;
pub const CELL_BYTES: u64 = size_of::<Value>() as u64;

type Page = Rc<[Value; PAGE]>;

/// Arrays are numbered from 1, in the order in which they were made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address(pub usize);

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "@{}", self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Extent {
    start: u32,
    length: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Heap {
    arrays: Vec<Extent>,
    pages: Vec<Page>,
    /// Whether a list or a big integer was ever put in a cell.
    holds_memory: bool,
}

impl PartialEq for Heap {
    fn eq(&self, other: &Heap) -> bool {
        self.arrays == other.arrays && self.pages == other.pages
    }
}

impl Heap {
    /// The caller has checked `length` against the memory limit.
    pub fn allocate(&mut self, length: usize, fill: &Value) -> Address {
        let start = self.cells();
        let in_last_page = (self.pages.len() * PAGE).min(start + length);
        for cell in start..in_last_page {
            *self.cell_mut(cell) = fill.clone();
        }
        if in_last_page < start + length {
            self.pages.resize((start + length).div_ceil(PAGE), Rc::new(std::array::from_fn(|_| fill.clone())));
        }
        self.arrays.push(Extent { start: start as u32, length: length as u32 });
        Address(self.arrays.len())
    }

    fn cells(&self) -> usize {
        self.arrays.last().map_or(0, |last| (last.start + last.length) as usize)
    }

    #[inline(always)]
    fn cell_mut(&mut self, cell: usize) -> &mut Value {
        &mut Rc::make_mut(&mut self.pages[cell / PAGE])[cell % PAGE]
    }

    #[inline]
    fn locate(&self, address: Address, index: i64) -> Option<usize> {
        let extent = self.arrays.get(address.0.wrapping_sub(1))?;
        ((index as u64) < u64::from(extent.length)).then(|| extent.start as usize + index as usize)
    }

    #[inline]
    pub fn get(&self, address: Address, index: i64) -> Option<&Value> {
        let cell = self.locate(address, index)?;
        Some(&self.pages.get(cell / PAGE)?[cell % PAGE])
    }

    /// Gives the value back if there is no such cell.
    #[inline(always)]
    pub fn set(&mut self, address: Address, index: i64, value: Value) -> Result<(), Value> {
        let Some(cell) = self.locate(address, index) else { return Err(value) };
        self.holds_memory |= value.holds_memory();
        // Not to look at the old value is not to wait for it, and in a large array that wait is most of the step.
        let must_free = self.holds_memory;
        let old = std::mem::replace(self.cell_mut(cell), value);
        if must_free {
            old.discard()
        } else {
            std::mem::forget(old)
        }
        Ok(())
    }

    pub fn length(&self, address: Address) -> usize {
        self.arrays.get(address.0.wrapping_sub(1)).map_or(0, |extent| extent.length as usize)
    }

    pub fn items(&self, address: Address) -> impl Iterator<Item = &Value> {
        (0..).map_while(move |index| self.get(address, index))
    }

    pub fn addresses(&self) -> impl ExactSizeIterator<Item = Address> + use<> {
        (1..self.arrays.len() + 1).map(Address)
    }

    pub fn all_items(&self) -> impl Iterator<Item = &Value> {
        self.pages.iter().flat_map(|page| page.iter()).take(self.cells())
    }

    /// What the arrays count toward the memory limit.
    pub fn bytes(&self) -> u64 {
        (self.cells() + self.arrays.len()) as u64 * CELL_BYTES
    }

    /// The memory that this heap holds and `other` does not.
    pub fn bytes_beyond(&self, other: &Heap) -> u64 {
        let shared = |index: usize, page: &Page| {
            let neighbour = self.pages.get(index.wrapping_sub(1));
            other.pages.get(index).into_iter().chain(neighbour).any(|same| Rc::ptr_eq(page, same))
        };
        let own_pages = self.pages.iter().enumerate().filter(|&(index, page)| !shared(index, page)).count();
        (own_pages * PAGE) as u64 * CELL_BYTES + (size_of_val(&self.arrays[..]) + size_of_val(&self.pages[..])) as u64
    }
}
