//! Aggregates, read in place.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::decode::{Decode, Raw};
use super::model::Model;
use crate::Param;
use crate::store::tag;

/// An ARRAY, BAG, LIST or SET of `X`, in the file's order and indexed from 0.
///
/// The accessor that returned it has verified every element.
pub struct List<'m, X> {
    model: &'m Model<'m>,
    params: &'m [Param],
    element: PhantomData<fn() -> X>,
}

impl<X> Clone for List<'_, X> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<X> Copy for List<'_, X> {}

impl<'m, X: Decode<'m>> List<'m, X> {
    /// How many elements it has.
    #[inline]
    pub fn len(&self) -> usize {
        self.params.len()
    }

    /// Whether it has no element.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.params.is_empty()
    }

    /// The element at a position, from 0.
    #[inline]
    pub fn get(&self, position: usize) -> Option<X> {
        X::decode_again(Raw::new(self.model, *self.params.get(position)?))
    }

    /// The first element.
    #[inline]
    pub fn first(&self) -> Option<X> {
        self.get(0)
    }

    /// The last element.
    #[inline]
    pub fn last(&self) -> Option<X> {
        self.iter().next_back()
    }

    /// The elements.
    #[inline]
    pub fn iter(&self) -> Elements<'m, X> {
        Elements(*self)
    }

    /// The elements, copied.
    pub fn to_vec(&self) -> Vec<X> {
        self.iter().collect()
    }
}

impl<'m, X: Decode<'m>> Decode<'m> for List<'m, X> {
    #[inline]
    fn decode(raw: Raw<'m>) -> Option<Self> {
        let list = Self::decode_again(raw)?;
        let fits = |&param| X::decode(Raw::new(raw.model, param)).is_some();
        list.params.iter().all(fits).then_some(list)
    }

    #[inline]
    fn decode_again(raw: Raw<'m>) -> Option<Self> {
        let (model, list) = (raw.model, raw.bare());
        matches!(list.tag(), tag::LIST | tag::LONG_LIST).then(|| Self {
            model,
            params: model.store().list(list),
            element: PhantomData,
        })
    }
}

impl<'m, X: Decode<'m> + fmt::Debug> fmt::Debug for List<'m, X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl<'m, X: Decode<'m> + PartialEq> PartialEq for List<'m, X> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<'m, X: Decode<'m> + PartialEq<Y>, Y, const N: usize> PartialEq<[Y; N]> for List<'m, X> {
    fn eq(&self, other: &[Y; N]) -> bool {
        self.len() == N && self.iter().zip(other).all(|(own, other)| own == *other)
    }
}

impl<'m, X: Decode<'m> + Eq> Eq for List<'m, X> {}

impl<'m, X: Decode<'m> + Hash> Hash for List<'m, X> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.iter().for_each(|element| element.hash(state));
    }
}

impl<'m, X: Decode<'m>> IntoIterator for List<'m, X> {
    type Item = X;
    type IntoIter = Elements<'m, X>;

    #[inline]
    fn into_iter(self) -> Elements<'m, X> {
        Elements(self)
    }
}

impl<'m, X: Decode<'m>> IntoIterator for &List<'m, X> {
    type Item = X;
    type IntoIter = Elements<'m, X>;

    #[inline]
    fn into_iter(self) -> Elements<'m, X> {
        Elements(*self)
    }
}

/// The elements of a [`List`].
pub struct Elements<'m, X>(List<'m, X>);

impl<X> Clone for Elements<'_, X> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}

impl<'m, X: Decode<'m> + fmt::Debug> fmt::Debug for Elements<'m, X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Elements").field(&self.0).finish()
    }
}

impl<'m, X: Decode<'m>> Iterator for Elements<'m, X> {
    type Item = X;

    #[inline]
    fn next(&mut self) -> Option<X> {
        X::decode_again(Raw::new(self.0.model, *self.0.params.split_off_first()?))
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<X> {
        self.0.params = self.0.params.get(skipped..).unwrap_or_default();
        self.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl<'m, X: Decode<'m>> DoubleEndedIterator for Elements<'m, X> {
    #[inline]
    fn next_back(&mut self) -> Option<X> {
        X::decode_again(Raw::new(self.0.model, *self.0.params.split_off_last()?))
    }
}

impl<'m, X: Decode<'m>> ExactSizeIterator for Elements<'m, X> {}
