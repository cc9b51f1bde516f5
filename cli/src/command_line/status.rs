//! Exit statuses.

/// How a command ended. The greater of two statuses is the one that a batch reports.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// 0: everything asked for ran, and found no error.
    Clean,
    /// 3: no error was found, but something asked for could not be checked.
    Incomplete,
    /// 1: errors were found.
    Errors,
    /// 2: a wrong call, or input that cannot be read at all.
    Unusable,
}

impl Status {
    pub fn of(errors: bool, incomplete: bool) -> Self {
        match (errors, incomplete) {
            (true, _) => Self::Errors,
            (false, true) => Self::Incomplete,
            (false, false) => Self::Clean,
        }
    }

    pub fn code(self) -> u8 {
        match self {
            Self::Clean => 0,
            Self::Errors => 1,
            Self::Unusable => 2,
            Self::Incomplete => 3,
        }
    }
}

impl From<stepwright::Verdict> for Status {
    fn from(verdict: stepwright::Verdict) -> Self {
        match verdict {
            stepwright::Verdict::Pass => Self::Clean,
            stepwright::Verdict::Incomplete => Self::Incomplete,
            stepwright::Verdict::Fail => Self::Errors,
            _ => Self::Unusable,
        }
    }
}
