//! From `#` numbers to instances and back.

use super::Index;

const NONE: u32 = u32::MAX;

/// A column of numbers that takes four bytes a row unless one of them needs more.
#[derive(Debug)]
pub(crate) enum Numbers {
    Narrow(Vec<u32>),
    Wide(Vec<u64>),
}

impl Default for Numbers {
    fn default() -> Self {
        Self::Narrow(Vec::new())
    }
}

impl Numbers {
    pub fn extend(&mut self, numbers: &[u64]) {
        match self {
            Self::Narrow(rows) if numbers.iter().fold(0, |all, number| all | number) >> 32 == 0 => {
                rows.extend(numbers.iter().map(|&number| number as u32));
            }
            Self::Narrow(rows) => {
                let widened = rows.iter().map(|&number| u64::from(number));
                *self = Self::Wide(widened.chain(numbers.iter().copied()).collect());
            }
            Self::Wide(rows) => rows.extend(numbers),
        }
    }

    pub fn reserve(&mut self, more: usize) {
        match self {
            Self::Narrow(rows) => rows.reserve(more),
            Self::Wide(rows) => rows.reserve(more),
        }
    }

    pub fn shrink_to_fit(&mut self) {
        match self {
            Self::Narrow(rows) => rows.shrink_to_fit(),
            Self::Wide(rows) => rows.shrink_to_fit(),
        }
    }

    /// The smallest and the largest.
    fn bounds(&self) -> (u64, u64) {
        fn bounds<T: Copy + Ord + Default + Into<u64>>(rows: &[T]) -> (u64, u64) {
            let any = rows.first().copied().unwrap_or_default();
            let (low, high) = rows.iter().fold((any, any), |(low, high), &row| {
                (low.min(row), high.max(row))
            });
            (low.into(), high.into())
        }
        match self {
            Self::Narrow(rows) => bounds(rows),
            Self::Wide(rows) => bounds(rows),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Narrow(rows) => rows.len(),
            Self::Wide(rows) => rows.len(),
        }
    }

    #[inline]
    pub fn get(&self, row: usize) -> u64 {
        match self {
            Self::Narrow(rows) => u64::from(rows[row]),
            Self::Wide(rows) => rows[row],
        }
    }
}

/// Finds an instance by its `#` number.
#[derive(Debug)]
pub(crate) enum IdTable {
    /// One entry for each number from `first` on.
    Dense { first: u64, indices: Vec<u32> },
    /// The instances in order of number, and where each run of `1 << shift` numbers starts.
    /// Unlike a hash table, no choice of numbers makes it worse than a binary search.
    Sparse {
        first: u64,
        shift: u32,
        buckets: Vec<u32>,
        order: Vec<u32>,
    },
}

impl IdTable {
    /// The table, and each instance whose number an earlier one has, in file order.
    pub fn new(ids: &Numbers) -> (Self, Vec<Index>) {
        let (first, last) = ids.bounds();
        let count = ids.len() as u32;
        let span = last - first;
        let mut duplicates = Vec::new();
        if span < 3 * u64::from(count) + 1024 {
            let mut indices = vec![NONE; span as usize + 1];
            for index in 0..count {
                match &mut indices[(ids.get(index as usize) - first) as usize] {
                    entry @ &mut NONE => *entry = index,
                    _ => duplicates.push(Index(index)),
                }
            }
            return (Self::Dense { first, indices }, duplicates);
        }

        let id = |index: &u32| ids.get(*index as usize);
        let mut order: Vec<u32> = (0..count).collect();
        order.sort_by_key(id);
        order.dedup_by(|later, earlier| {
            let same = id(later) == id(earlier);
            duplicates.extend(same.then_some(Index(*later)));
            same
        });
        duplicates.sort_unstable();
        let shift = (span / u64::from(count)).ilog2().min(62) + 1;
        let mut buckets = vec![0; (span >> shift) as usize + 2];
        for index in &order {
            buckets[((id(index) - first) >> shift) as usize + 1] += 1;
        }
        super::accumulate(&mut buckets);
        let table = Self::Sparse {
            first,
            shift,
            buckets,
            order,
        };
        (table, duplicates)
    }

    #[inline]
    pub fn find(&self, ids: &Numbers, id: u64) -> Option<Index> {
        match self {
            Self::Dense { first, indices } => {
                let index = *indices.get(usize::try_from(id.checked_sub(*first)?).ok()?)?;
                (index != NONE).then_some(Index(index))
            }
            Self::Sparse {
                first,
                shift,
                buckets,
                order,
            } => {
                let bucket = usize::try_from(id.checked_sub(*first)? >> shift).ok()?;
                let (start, end) = (*buckets.get(bucket)?, *buckets.get(bucket + 1)?);
                let run = &order[start as usize..end as usize];
                let found = run.binary_search_by_key(&id, |&index| ids.get(index as usize));
                found.ok().map(|position| Index(run[position]))
            }
        }
    }
}
