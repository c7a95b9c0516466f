//! The options that make a write depend on what is already there: NX, XX, GT and LT.
//!
//! SET applies the first two to a key. EXPIRE applies all four to a deadline, and ZADD to a member and its score.
//! Redis keeps them as bits of a flags word.

/// Whether the thing to be written must already exist.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    /// Neither option was given.
    Always,
    /// NX, for "not exists".
    IfAbsent,
    /// XX, for "exists".
    IfPresent,
}

/// How a new number must compare with the one that it replaces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    /// Neither option was given.
    Any,
    /// GT.
    IfGreater,
    /// LT.
    IfLess,
}

impl Comparison {
    /// Whether `new` may not replace `old`.
    pub fn refuses<T: PartialOrd>(self, new: T, old: T) -> bool {
        match self {
            Comparison::Any => false,
            Comparison::IfGreater => new <= old,
            Comparison::IfLess => new >= old,
        }
    }
}

/// Which of the four words were typed. Each command has its own errors for those that contradict one another.
#[derive(Default)]
pub struct ConditionWords {
    pub nx: bool,
    pub xx: bool,
    pub gt: bool,
    pub lt: bool,
}

impl ConditionWords {
    /// What NX or XX asks for, or `None` if both were typed.
    pub fn condition(&self) -> Option<Condition> {
        match (self.nx, self.xx) {
            (false, false) => Some(Condition::Always),
            (true, false) => Some(Condition::IfAbsent),
            (false, true) => Some(Condition::IfPresent),
            (true, true) => None,
        }
    }

    /// What GT or LT asks for, or `None` if both were typed.
    pub fn comparison(&self) -> Option<Comparison> {
        match (self.gt, self.lt) {
            (false, false) => Some(Comparison::Any),
            (true, false) => Some(Comparison::IfGreater),
            (false, true) => Some(Comparison::IfLess),
            (true, true) => None,
        }
    }

    /// Whether NX was typed with GT or LT, although what is absent has no number to compare with.
    pub fn compares_with_absent(&self) -> bool {
        self.nx && (self.gt || self.lt)
    }
}
