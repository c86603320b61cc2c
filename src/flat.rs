//! Flat arrays of fixed-size records. A compiled grammar is a handful of these, so that loading one
//! is a handful of copies.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

/// The index that points nowhere.
pub const NONE: u32 = u32::MAX;

/// A value with a fixed-size little-endian encoding.
pub trait Record: Copy {
    const BYTES: usize;
    fn write(self, out: &mut Vec<u8>);
    fn read(bytes: &[u8]) -> Self;
}

impl Record for u8 {
    const BYTES: usize = 1;
    fn write(self, out: &mut Vec<u8>) {
        out.push(self);
    }
    #[inline]
    fn read(bytes: &[u8]) -> u8 {
        bytes[0]
    }
}

impl Record for bool {
    const BYTES: usize = 1;
    fn write(self, out: &mut Vec<u8>) {
        out.push(self.into());
    }
    #[inline]
    fn read(bytes: &[u8]) -> bool {
        bytes[0] != 0
    }
}

impl Record for u32 {
    const BYTES: usize = 4;
    fn write(self, out: &mut Vec<u8>) {
        out.extend(self.to_le_bytes());
    }
    #[inline]
    fn read(bytes: &[u8]) -> u32 {
        u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
    }
}

/// Defines a struct of records, or an enum without fields, as a [`Record`].
macro_rules! record {
    ($(#[$meta:meta])* pub struct $name:ident { $($(#[$doc:meta])* pub $field:ident: $type:ty,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name { $($(#[$doc])* pub $field: $type,)+ }

        impl $crate::flat::Record for $name {
            const BYTES: usize = 0 $(+ <$type as $crate::flat::Record>::BYTES)+;
            fn write(self, out: &mut Vec<u8>) {
                $($crate::flat::Record::write(self.$field, out);)+
            }
            #[inline]
            fn read(mut bytes: &[u8]) -> Self {
                $name { $($field: $crate::flat::take(&mut bytes),)+ }
            }
        }
    };
    ($(#[$meta:meta])* pub enum $name:ident { $($(#[$doc:meta])* $variant:ident,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($(#[$doc])* $variant,)+ }

        impl $crate::flat::Record for $name {
            const BYTES: usize = 1;
            fn write(self, out: &mut Vec<u8>) {
                out.push(self as u8);
            }
            #[inline]
            fn read(bytes: &[u8]) -> Self {
                [$($name::$variant),+][usize::from(bytes[0])]
            }
        }
    };
}
pub(crate) use record;

/// Reads one record off the front of `bytes`.
#[inline]
pub fn take<T: Record>(bytes: &mut &[u8]) -> T {
    let (front, rest) = bytes.split_at(T::BYTES);
    *bytes = rest;
    T::read(front)
}

record! {
    /// A run of indices.
    #[derive(Default)]
    pub struct Span {
        pub start: u32,
        pub end: u32,
    }
}

impl Span {
    pub const EMPTY: Span = Span { start: 0, end: 0 };

    pub fn len(self) -> u32 {
        self.end - self.start
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl IntoIterator for Span {
    type Item = u32;
    type IntoIter = Range<u32>;
    fn into_iter(self) -> Range<u32> {
        self.start..self.end
    }
}

/// A vector indexed by `u32`, which serialises as one run of bytes.
#[derive(Clone, Debug)]
pub struct Table<T>(Vec<T>);

impl<T> Table<T> {
    pub const fn new() -> Self {
        Table(Vec::new())
    }

    pub fn size(&self) -> u32 {
        self.0.len() as u32
    }

    /// Appends `value` and returns its index.
    pub fn add(&mut self, value: T) -> u32 {
        self.0.push(value);
        self.size() - 1
    }

    pub fn add_all(&mut self, values: impl IntoIterator<Item = T>) -> Span {
        let start = self.size();
        self.0.extend(values);
        Span { start, end: self.size() }
    }
}

impl<T: Clone> Table<T> {
    pub fn filled(value: T, size: u32) -> Self {
        Table(vec![value; size as usize])
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table::new()
    }
}

impl<T> FromIterator<T> for Table<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Table(values.into_iter().collect())
    }
}

impl<T> Deref for Table<T> {
    type Target = Vec<T>;
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Table<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = T;
    fn index(&self, index: u32) -> &T {
        &self.0[index as usize]
    }
}

impl<T> IndexMut<u32> for Table<T> {
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.0[index as usize]
    }
}

impl<T> Index<Span> for Table<T> {
    type Output = [T];
    fn index(&self, span: Span) -> &[T] {
        &self.0[span.range()]
    }
}

impl<T: Record> Serialize for Table<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut bytes = Vec::with_capacity(self.len() * T::BYTES);
        self.iter().for_each(|record| record.write(&mut bytes));
        serializer.serialize_bytes(&bytes)
    }
}

impl<'de, T: Record> Deserialize<'de> for Table<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = <&[u8]>::deserialize(deserializer)?;
        Ok(bytes.chunks_exact(T::BYTES).map(T::read).collect())
    }
}

/// A list of lists, stored end to end.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(bound = "T: Record")]
pub struct Rows<T> {
    ends: Table<u32>,
    items: Table<T>,
}

impl<T: Copy> Rows<T> {
    const fn new() -> Self {
        Rows { ends: Table::new(), items: Table::new() }
    }

    pub fn size(&self) -> u32 {
        self.ends.size()
    }

    pub fn row(&self, index: u32) -> &[T] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.items[Span { start, end: self.ends[index] }]
    }

    pub fn add(&mut self, row: &[T]) -> u32 {
        self.items.extend_from_slice(row);
        self.ends.add(self.items.size())
    }
}

impl Rows<u32> {
    /// Puts the second number of each pair in the row that the first names, keeping their order.
    pub fn group(rows: u32, pairs: &[(u32, u32)]) -> Self {
        let mut ends = Table::filled(0, rows);
        pairs.iter().for_each(|&(row, _)| ends[row] += 1);
        let mut total = 0;
        for end in ends.iter_mut() {
            total += std::mem::replace(end, total);
        }
        let mut items = Table::filled(0, total);
        for &(row, item) in pairs {
            items[ends[row]] = item;
            ends[row] += 1;
        }
        Rows { ends, items }
    }

    /// Like [`Rows::group`], but a repeated pair counts once.
    pub fn relation(size: u32, pairs: &[(u32, u32)]) -> Self {
        let repeated = Rows::group(size, pairs);
        let mut last_row = Table::filled(NONE, pairs.iter().map(|&(_, item)| item + 1).max().unwrap_or(0));
        let mut rows = Rows::new();
        for row in 0..size {
            let items = repeated.row(row).iter().copied();
            rows.items.extend(items.filter(|&item| std::mem::replace(&mut last_row[item], row) != row));
            rows.ends.add(rows.items.size());
        }
        rows
    }

    /// Everything that `seeds` lead to in a relation, themselves included.
    pub fn closure(&self, seeds: impl IntoIterator<Item = u32>) -> BitSet {
        let mut reached = BitSet::new(self.size());
        let mut pending: Vec<u32> = seeds.into_iter().filter(|&seed| reached.insert(seed)).collect();
        while let Some(row) = pending.pop() {
            pending.extend(self.row(row).iter().filter(|&&next| reached.insert(next)));
        }
        reached
    }
}

/// What a [`Pool`] holds runs of. The hash is stored with a grammar, so it must not depend on the
/// platform, as the standard hashers do.
pub trait Digest: Record + Eq {
    fn digest(run: &[Self]) -> u64;
}

fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Digest for u8 {
    fn digest(run: &[u8]) -> u64 {
        let (words, rest) = run.as_chunks::<8>();
        let last = rest.iter().fold(1, |word, &byte| word << 8 | u64::from(byte));
        mix(words.iter().fold(0, |hash, &word| mix(hash, u64::from_le_bytes(word))), last)
    }
}

impl Digest for u32 {
    fn digest(run: &[u32]) -> u64 {
        run.iter().fold(1, |hash, &word| mix(hash, word.into()))
    }
}

/// Numbers distinct runs, so that equal runs are equal numbers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(bound = "T: Record")]
pub struct Pool<T> {
    runs: Rows<T>,
    /// Open addressing; never more than half full.
    slots: Table<u32>,
}

impl<T: Digest> Pool<T> {
    pub const fn new() -> Self {
        Pool { runs: Rows::new(), slots: Table::new() }
    }

    pub fn size(&self) -> u32 {
        self.runs.size()
    }

    pub fn get(&self, id: u32) -> &[T] {
        self.runs.row(id)
    }

    pub fn find(&self, run: &[T]) -> Option<u32> {
        if self.slots.is_empty() {
            return None;
        }
        Some(self.slots[self.slot(run)]).filter(|&id| id != NONE)
    }

    pub fn intern(&mut self, run: &[T]) -> u32 {
        if self.size() * 2 >= self.slots.size() {
            self.grow();
        }
        let slot = self.slot(run);
        if self.slots[slot] == NONE {
            self.slots[slot] = self.runs.add(run);
        }
        self.slots[slot]
    }

    fn slot(&self, run: &[T]) -> u32 {
        let mask = self.slots.size() - 1;
        let mut slot = (T::digest(run) >> (64 - mask.count_ones())) as u32;
        while self.slots[slot] != NONE && self.get(self.slots[slot]) != run {
            slot = (slot + 1) & mask;
        }
        slot
    }

    fn grow(&mut self) {
        self.slots = Table::filled(NONE, (self.slots.size() * 2).max(64));
        for id in 0..self.size() {
            let slot = self.slot(self.get(id));
            self.slots[slot] = id;
        }
    }
}

/// A pool that continues a read-only one.
pub struct Overlay<'a, T> {
    base: &'a Pool<T>,
    own: Pool<T>,
}

impl<'a, T: Digest> Overlay<'a, T> {
    pub fn new(base: &'a Pool<T>) -> Self {
        Overlay { base, own: Pool::new() }
    }

    pub fn get(&self, id: u32) -> &[T] {
        id.checked_sub(self.base.size()).map_or_else(|| self.base.get(id), |own| self.own.get(own))
    }

    pub fn find(&self, run: &[T]) -> Option<u32> {
        self.base.find(run).or_else(|| Some(self.base.size() + self.own.find(run)?))
    }

    pub fn intern(&mut self, run: &[T]) -> u32 {
        self.base.find(run).unwrap_or_else(|| self.base.size() + self.own.intern(run))
    }

    pub fn size(&self) -> u32 {
        self.base.size() + self.own.size()
    }

    /// How many items the added runs hold.
    pub fn added_items(&self) -> usize {
        self.own.runs.items.len()
    }

    pub fn into_own(self) -> Pool<T> {
        self.own
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct BitSet(Table<u32>);

impl BitSet {
    pub fn new(size: u32) -> Self {
        BitSet(Table::filled(0, size.div_ceil(32)))
    }

    pub fn full(size: u32) -> Self {
        BitSet(Table::filled(u32::MAX, size.div_ceil(32)))
    }

    pub fn contains(&self, member: u32) -> bool {
        self.0[member / 32] & 1 << (member % 32) != 0
    }

    /// Returns whether `member` is new.
    pub fn insert(&mut self, member: u32) -> bool {
        let new = !self.contains(member);
        self.0[member / 32] |= 1 << (member % 32);
        new
    }

    pub fn insert_all(&mut self, other: &BitSet) {
        self.0.iter_mut().zip(other.0.iter()).for_each(|(word, other)| *word |= other);
    }
}
