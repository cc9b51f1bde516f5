//! How a routine came to its result, for an explanation.

use stepwright_express::optimise::{Action, Node, Test};
use stepwright_rules::support::Value;

#[derive(Default)]
pub(crate) struct Trail<'m> {
    /// The last test that chose a branch, and its outcome.
    pub(crate) guard: Option<(&'m Test, bool)>,
    /// What first led to `flag := FALSE` or `RETURN(FALSE)`, as schemas signal a violation.
    pub(crate) cause: Option<Cause<'m>>,
    pub(crate) returned: Option<&'m Node>,
}

pub(crate) struct Cause<'m> {
    pub(crate) test: &'m Test,
    pub(crate) outcome: bool,
    /// As they were at the time.
    pub(crate) variables: Vec<Value>,
}

impl<'m> Trail<'m> {
    /// Notes a statement that is about to run.
    #[cold]
    pub(crate) fn pass(&mut self, action: &'m Action, variables: &[Value]) {
        let (Action::Assign(_, value) | Action::Return(value)) = action else {
            return;
        };
        let returns = matches!(action, Action::Return(_));
        if returns {
            self.returned = Some(value);
        }
        if *value == Node::Logical(Some(false)) && (returns || self.cause.is_none()) {
            self.cause = self.guard.map(|(test, outcome)| Cause {
                test,
                outcome,
                variables: variables.to_vec(),
            });
        }
    }
}
