//! Leptos's `Memo`, `For` and `Effect`, compiled once.
//!
//! Leptos compiles all of their machinery again for each type and closure that they are given. These box what
//! they are given and share one copy, which keeps the download small. Import them by name to hide the prelude's.

use std::{
    any::Any,
    hash::{DefaultHasher, Hash, Hasher},
    marker::PhantomData,
    ops::Deref,
    panic::Location,
    sync::Arc,
};

use leptos::{self as original, prelude::*};

type Erased = Arc<dyn Any + Send + Sync>;
/// From the last value to the next, and whether it has changed.
type Compute = Box<dyn Fn(Option<&dyn Any>) -> (Erased, bool) + Send + Sync>;

pub struct Memo<T>(original::prelude::Memo<Erased>, PhantomData<fn() -> T>);

fn erased_memo(compute: Compute) -> original::prelude::Memo<Erased> {
    original::prelude::Memo::new_owning(move |last: Option<Erased>| compute(last.as_deref().map(|last| last as _)))
}

impl<T: Send + Sync + 'static> Memo<T> {
    pub fn new(compute: impl Fn(Option<&T>) -> T + Send + Sync + 'static) -> Memo<T>
    where
        T: PartialEq,
    {
        Memo::new_with_compare(compute, |last, next| last != next)
    }

    pub fn new_with_compare(
        compute: impl Fn(Option<&T>) -> T + Send + Sync + 'static,
        differs: impl Fn(&T, &T) -> bool + Send + Sync + 'static,
    ) -> Memo<T> {
        let compute: Compute = Box::new(move |last| {
            let last = last.and_then(<dyn Any>::downcast_ref);
            let next = compute(last);
            let changed = last.is_none_or(|last| differs(last, &next));
            (Arc::new(next), changed)
        });
        Memo(erased_memo(compute), PhantomData)
    }
}

impl<T> Clone for Memo<T> {
    fn clone(&self) -> Memo<T> {
        *self
    }
}

impl<T> Copy for Memo<T> {}

impl<T> DefinedAt for Memo<T> {
    fn defined_at(&self) -> Option<&'static Location<'static>> {
        self.0.defined_at()
    }
}

impl<T> Track for Memo<T> {
    fn track(&self) {
        self.0.track();
    }
}

impl<T: 'static> ReadUntracked for Memo<T> {
    type Value = Reading<T>;

    fn try_read_untracked(&self) -> Option<Reading<T>> {
        Some(Reading(self.0.try_get_untracked()?, PhantomData))
    }
}

impl<T: Clone + Send + Sync + 'static> From<Memo<T>> for Signal<T> {
    fn from(memo: Memo<T>) -> Signal<T> {
        Signal::derive(move || memo.get())
    }
}

impl<T: Clone + Send + Sync + 'static> From<Memo<Option<T>>> for MaybeProp<T> {
    fn from(memo: Memo<Option<T>>) -> MaybeProp<T> {
        MaybeProp::derive(move || memo.get())
    }
}

pub struct Reading<T>(Erased, PhantomData<fn() -> T>);

impl<T: 'static> Deref for Reading<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.downcast_ref().expect("a memo holds its own type")
    }
}

/// The hash of a row's key, and how to draw it if it is new.
type Row = (u64, Box<dyn FnOnce() -> AnyView + Send>);

fn erased_for(rows: Box<dyn Fn() -> Vec<Row> + Send>) -> AnyView {
    view! { <original::control_flow::For each=rows key=|row| row.0 children=|row: Row| row.1() /> }.into_any()
}

/// A list in which an item keeps its view for as long as its key is there.
#[component]
pub fn For<Items, Item, Key, View>(
    each: impl Fn() -> Items + Send + 'static,
    key: fn(&Item) -> Key,
    children: impl Fn(Item) -> View + Clone + Send + 'static,
) -> impl IntoView
where
    Items: IntoIterator<Item = Item> + 'static,
    Item: Send + 'static,
    Key: Hash + 'static,
    View: IntoView + 'static,
{
    let row = move |item: Item| -> Row {
        let (mut hasher, draw) = (DefaultHasher::new(), children.clone());
        key(&item).hash(&mut hasher);
        (hasher.finish(), Box::new(move || draw(item).into_any()))
    };
    erased_for(Box::new(move || each().into_iter().map(&row).collect()))
}

/// Runs `work` soon, and again whenever a signal that it read has changed.
pub fn effect(work: impl FnMut() + 'static) {
    fn erased(work: Box<dyn FnMut()>) {
        Effect::new(work);
    }
    erased(Box::new(work));
}

/// The same, for work that is handed what it returned the last time.
pub fn effect_with<T: 'static>(mut work: impl FnMut(Option<T>) -> T + 'static) {
    let mut last = None;
    effect(move || last = Some(work(last.take())));
}

/// Runs `work` whenever a signal that `track` reads has changed, but not at first.
pub fn on_change(track: impl Fn() + 'static, work: impl Fn() + 'static) {
    effect_with(move |last: Option<()>| {
        track();
        last.into_iter().for_each(|()| untrack(&work));
    });
}
