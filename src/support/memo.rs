//! A value that is built on first use, and kept for as long as what it was built from stays the
//! same.

use super::error::Result;
use super::workers::lock;
use std::sync::{Arc, Mutex};

pub struct Memo<Key, Value: ?Sized>(Mutex<Option<(Key, Arc<Value>)>>);

/// A value that is built once, on first use.
pub type Lazy<Value> = Memo<(), Value>;

impl<Key, Value: ?Sized> Default for Memo<Key, Value> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<Key: Clone, Value: ?Sized> Clone for Memo<Key, Value> {
    fn clone(&self) -> Self {
        Self(Mutex::new(lock(&self.0).clone()))
    }
}

impl<Key: PartialEq, Value: ?Sized> Memo<Key, Value> {
    /// A stale value is dropped before the new one is built, so that the two never add up.
    pub fn get(&self, key: Key, build: impl FnOnce() -> Result<Arc<Value>>) -> Result<Arc<Value>> {
        if let Some(value) = self.peek(&key) {
            return Ok(value);
        }
        self.clear();
        let value = build()?;
        *lock(&self.0) = Some((key, value.clone()));
        Ok(value)
    }

    /// The value for this key, if it has been built.
    pub fn peek(&self, key: &Key) -> Option<Arc<Value>> {
        let kept = lock(&self.0);
        let (built_from, value) = kept.as_ref()?;
        (built_from == key).then(|| value.clone())
    }

    /// The value that was built last, whatever its key.
    pub fn latest(&self) -> Option<Arc<Value>> {
        lock(&self.0).as_ref().map(|(_, value)| value.clone())
    }

    pub fn clear(&self) {
        *lock(&self.0) = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::error::error;

    #[test]
    fn builds_once_for_each_key_and_drops_the_stale_value_first() {
        let memo = Memo::default();
        let first = memo.get(1, || Ok(Arc::new("first"))).unwrap();
        assert_eq!(*memo.get(1, || unreachable!()).unwrap(), "first");
        let second = memo.get(2, || {
            assert_eq!(Arc::strong_count(&first), 1);
            Ok(Arc::new("second"))
        });
        assert_eq!(*second.unwrap(), "second");
        assert!(memo.get(3, || Err(error!(Cancelled, "stop"))).is_err());
        assert!(memo.latest().is_none());
    }
}
