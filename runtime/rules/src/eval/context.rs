//! The state of evaluation on one thread: calls, memoised results and limits.

use std::cell::{Cell, RefCell};
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_model::schema::{AttributeId, Dictionary, EntityId, Structure, TypeId};
use stepwright_model::{Index, Model, ShapeId, Store};

use super::construct::Combinations;
use super::extent::Extents;
use super::heap::{Heap, Mark};
use super::natives::Vocabulary;
use super::precedent::Precedents;
use super::reach::Reach;
use super::types::Holders;
use super::usage::Role;
use super::{TypeName, Value};
use crate::Options;
use crate::program::{Code, Native, Program, RoutineId, Strategy};

/// Memory is emptied between evaluations once it holds this many values or results, at least.
const LEAST_MEMORY: usize = 14 << 10;
/// Within one evaluation, it takes no more calls once it holds this many.
const MOST_MEMORY: usize = 1 << 20;

/// Why an evaluation was given up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    Steps,
    Depth,
    Memory,
    /// An operation that ISO 10303-11 makes an error.
    Invalid(&'static str),
}

impl Fault {
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::Steps => "it passed the limit on evaluation steps, and may never end",
            Self::Depth => "it passed the limit on recursion, as a cycle of references makes it do",
            Self::Memory => "it passed the limit on values held at once",
            Self::Invalid(reason) => reason,
        }
    }
}

/// What all threads of one run have in common.
pub(crate) struct Shared<'m> {
    pub(crate) model: &'m Model<'m>,
    pub(crate) program: &'m Program,
    structure: Option<&'m Structure>,
    pub(crate) options: &'m Options,
    max_steps: i64,
    pub(super) max_values: usize,
    pub(super) reach: Reach,
    /// The routine of each derived attribute, by attribute.
    derivations: Vec<RoutineId>,
    pub(super) extents: Extents,
    pub(super) holders: OnceLock<Holders>,
    pub(super) vocabulary: OnceLock<Option<Vocabulary>>,
}

impl<'m> Shared<'m> {
    pub(crate) fn new(
        model: &'m Model<'m>,
        program: &'m Program,
        structure: Option<&'m Structure>,
        options: &'m Options,
    ) -> Self {
        let dictionary = program.dictionary();
        assert!(
            std::ptr::eq(model.dictionary(), dictionary),
            "the model is bound to another dictionary than that of {program:?}"
        );
        let instances = model.store().len();
        let steps = options.max_steps.saturating_add(1000 * instances as u64);
        let values = options.max_values.saturating_add(4 * instances);
        let mut derivations = vec![0; dictionary.attributes.len()];
        for &(attribute, routine) in program.tables().derivations {
            derivations[attribute.index()] = routine;
        }
        Self {
            model,
            program,
            structure,
            options,
            max_steps: i64::try_from(steps).unwrap_or(i64::MAX),
            max_values: values.min(i32::MAX as usize),
            reach: Reach::new(model),
            holders: OnceLock::new(),
            vocabulary: OnceLock::new(),
            derivations,
            extents: Extents::new(model),
        }
    }

    /// Whether all instances are being checked, and not just one.
    pub(super) fn is_whole_check(&self) -> bool {
        self.structure.is_some()
    }
}

/// What a remembered value is the answer to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Question {
    Call(RoutineId, [u32; 2]),
    Users(Index, Option<(EntityId, AttributeId)>),
    /// TYPEOF of the instances of one shape.
    Types(u32),
    /// TYPEOF of the other values of one declared type and these simple types.
    TypesOfValue(Option<TypeId>, &'static [&'static str]),
    /// A set of representations, by its number.
    Representations(u32),
    /// The contexts of such a set.
    Contexts(u32),
    /// The string by which TYPEOF gives a name.
    Name(TypeName),
}

impl Question {
    /// Whether it is about certain instances, and not about a shape or the whole population.
    fn is_particular(self) -> bool {
        !matches!(
            self,
            Self::Call(_, [u32::MAX, _]) | Self::Types(_) | Self::TypesOfValue(..) | Self::Name(_)
        )
    }
}

/// The context of evaluation.
pub struct Cx<'m> {
    pub(crate) shared: &'m Shared<'m>,
    pub(crate) model: &'m Model<'m>,
    pub(crate) store: &'m Store,
    pub(crate) dictionary: &'static Dictionary,
    pub(super) heap: RefCell<Heap<'m>>,
    /// The height of the heap's scratch region, where it can be read without a borrow.
    pub(super) height: Cell<Mark>,
    pub(super) precedents: RefCell<Precedents>,
    /// Whether a test is running whose probes are recorded as a precedent.
    pub(super) is_watching: Cell<bool>,
    /// The structure checks' result, if they found an instance broken.
    pub(super) faults: Option<&'m Structure>,
    pub(super) combinations: RefCell<Combinations>,
    /// The shapes that some instance uses in a role.
    pub(super) used_shapes: RefCell<FxHashMap<Option<Role>, FxHashSet<ShapeId>>>,
    /// Whether a SELECT admits the instances of a shape.
    pub(super) admissions: RefCell<FxHashMap<(TypeId, u32), bool>>,
    /// The answers that are remembered, each with whether it rests on something broken.
    memory: RefCell<FxHashMap<Question, (Value, bool)>>,
    /// How much it held after the last evaluation, and how much it may hold.
    memory_use: Cell<(usize, usize)>,
    /// Steps left. Negative after a fault, which ends every loop and call.
    fuel: Cell<i64>,
    /// The steps of earlier evaluations.
    spent: Cell<u64>,
    fault: Cell<Option<Fault>>,
    depth: Cell<u32>,
    stack_base: usize,
    /// Whether this evaluation has read something that the structure checks found broken.
    pub(super) tainted: Cell<bool>,
    /// Whether evaluation has looked at more of some instance than its shape. A query over an
    /// extent reads this to learn whether one answer stands for the whole shape.
    pub(super) particular: Cell<bool>,
    /// The `#` numbers noted so far, while a broken global rule is run again for its offenders.
    pub(super) offenders: RefCell<Option<Vec<u64>>>,
}

/// The state of a REPEAT's increment control.
pub struct Counter {
    next: Value,
    last: Value,
    step: Value,
}

fn stack_position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

impl<'m> Cx<'m> {
    pub(crate) fn new(shared: &'m Shared<'m>) -> Self {
        Self {
            shared,
            model: shared.model,
            store: shared.model.store(),
            dictionary: shared.program.dictionary(),
            heap: RefCell::default(),
            height: Cell::default(),
            precedents: RefCell::default(),
            is_watching: Cell::new(false),
            faults: shared.structure.filter(|it| !it.faulty().is_empty()),
            combinations: RefCell::default(),
            used_shapes: RefCell::default(),
            admissions: RefCell::default(),
            memory: RefCell::default(),
            memory_use: Cell::new((0, LEAST_MEMORY)),
            fuel: Cell::new(shared.max_steps),
            spent: Cell::new(0),
            fault: Cell::new(None),
            depth: Cell::new(0),
            stack_base: stack_position(),
            tainted: Cell::new(false),
            particular: Cell::new(false),
            offenders: RefCell::default(),
        }
    }

    /// Starts an evaluation with the limits unspent. Values that exist stay valid.
    #[inline]
    pub(crate) fn begin(&self) {
        self.spent.set(self.steps());
        self.fuel.set(self.shared.max_steps);
        self.fault.set(None);
        self.tainted.set(false);
    }

    /// The steps of all evaluations so far. One that was given up counts as all it was allowed.
    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.spent
            .get()
            .wrapping_add(self.shared.max_steps.abs_diff(self.fuel.get()))
    }

    /// Frees what evaluations have left behind. No value may be in use.
    #[inline]
    pub(crate) fn tidy(&self) {
        self.release(Mark::default());
        self.precedents.borrow_mut().tidy();
        let (before, room) = self.memory_use.get();
        let now = self.remembered();
        // What one evaluation has needed must fit, or it would be computed again for each instance.
        let room = room.max(MOST_MEMORY.min(2 * now.saturating_sub(before)));
        self.memory_use
            .set((if now > room { 0 } else { now }, room));
        if now > room {
            self.memory.borrow_mut().clear();
            let heap = &mut *self.heap.borrow_mut();
            heap.kept.values.clear();
            heap.kept.texts.clear();
            heap.indexes = Default::default();
        }
    }

    #[inline]
    fn remembered(&self) -> usize {
        self.memory.borrow().len() + self.heap.borrow().kept.values.len() / 4
    }

    #[inline]
    pub(crate) fn fault(&self) -> Option<Fault> {
        self.fault.get()
    }

    #[cold]
    pub(super) fn fail(&self, fault: Fault) -> Value {
        self.fuel.set(-1);
        if self.fault.get().is_none() {
            self.fault.set(Some(fault));
        }
        Value::UNSET
    }

    /// Gives up the evaluation.
    pub fn refuse(&self, reason: &'static str) -> Value {
        self.fail(Fault::Invalid(reason))
    }

    /// Whether this evaluation has read something that the structure checks found broken.
    #[inline]
    pub(crate) fn is_tainted(&self) -> bool {
        self.tainted.get()
    }

    #[inline]
    pub(super) fn taint(&self) {
        self.tainted.set(true);
    }

    /// Counts steps, and says whether evaluation may go on.
    #[inline]
    pub(super) fn spend(&self, steps: usize) -> bool {
        let left = self.fuel.get() - steps as i64;
        self.fuel.set(left);
        if left < 0 {
            self.fail(Fault::Steps);
        }
        left >= 0
    }

    /// Counts one round of a loop, and says whether it may run.
    pub fn tick(&self) -> bool {
        self.spend(1)
    }

    /// Whether the stack has room for one more level of recursion.
    #[inline]
    pub(crate) fn may_descend(&self) -> bool {
        if self.stack_base.abs_diff(stack_position()) > self.shared.options.max_stack {
            self.fail(Fault::Depth);
        }
        self.spend(1)
    }

    /// Calls a function or procedure, or gives the value of a constant.
    pub fn call(&self, routine: RoutineId, arguments: &mut [Value]) -> Value {
        match self.shared.program.tables().routines[routine as usize].strategy {
            Strategy::Run => self.evaluate(routine, arguments),
            Strategy::Memoise | Strategy::Constant => self.call_memoised(routine, arguments),
            Strategy::Native(native) => self.call_native(native, routine, arguments),
        }
    }

    #[inline(never)]
    fn call_memoised(&self, routine: RoutineId, arguments: &mut [Value]) -> Value {
        let Some(key) = instances_of(arguments) else {
            return self.evaluate(routine, arguments);
        };
        arguments
            .iter()
            .for_each(|&argument| self.observe_identity(argument));
        self.remember(Question::Call(routine, key), &mut || {
            self.evaluate(routine, arguments)
        })
    }

    #[inline(never)]
    fn call_native(&self, native: Native, routine: RoutineId, arguments: &mut [Value]) -> Value {
        let (enabled, was_tainted) = (self.shared.options.natives, self.is_tainted());
        let answer = enabled.then(|| self.native(native, arguments)).flatten();
        answer.unwrap_or_else(|| {
            // Whether a rule is blocked depends on just what its own text reads.
            self.tainted.set(was_tainted);
            self.evaluate(routine, arguments)
        })
    }

    /// Runs a function, and releases what it allocated unless the result is among that.
    #[inline]
    fn evaluate(&self, routine: RoutineId, arguments: &mut [Value]) -> Value {
        let mark = self.mark();
        let result = self.invoke(routine, arguments);
        if !result.is_scratch() {
            self.release(mark);
        }
        result
    }

    /// Calls a procedure, which leaves its results among the arguments.
    #[inline]
    pub fn invoke(&self, routine: RoutineId, arguments: &mut [Value]) -> Value {
        let depth = self.depth.get();
        if depth >= self.shared.options.max_depth {
            return self.fail(Fault::Depth);
        }
        if !self.may_descend() {
            return Value::UNSET;
        }
        self.depth.set(depth + 1);
        let result = match self.shared.program.tables().code {
            Code::Compiled(functions) => functions[routine as usize](self, arguments),
            Code::Interpreted(interpreter) => interpreter.run(routine, self, arguments),
        };
        self.depth.set(depth);
        result
    }

    pub(super) fn derived(&self, attribute: AttributeId, owner: Value) -> Value {
        self.call(self.shared.derivations[attribute.index()], &mut [owner])
    }

    pub(super) fn remember(&self, question: Question, answer: &mut dyn FnMut() -> Value) -> Value {
        let was_particular = self.particular.get();
        if let Some(&(value, tainted)) = self.memory.borrow().get(&question) {
            self.tainted.set(self.tainted.get() | tainted);
            self.particular
                .set(was_particular | question.is_particular());
            return value;
        }
        // Memory is emptied only between evaluations, so a very long one must stop adding to it.
        let is_call = matches!(question, Question::Call(..));
        if is_call && question.is_particular() && self.remembered() > MOST_MEMORY {
            self.particular.set(true);
            return answer();
        }
        let mark = self.mark();
        let was_tainted = self.tainted.replace(false);
        let value = self.keep(answer());
        self.release(mark);
        if self.fault.get().is_none() {
            let entry = (value, self.tainted.get());
            self.memory.borrow_mut().insert(question, entry);
        }
        self.tainted.set(self.tainted.get() | was_tainted);
        self.particular
            .set(was_particular | question.is_particular());
        value
    }

    /// Starts `REPEAT variable := first TO last BY step`.
    pub fn counter(&self, first: Value, last: Value, step: Value) -> Counter {
        let runs = step.as_real() != Some(0.0);
        Counter {
            next: if runs {
                first.with_type(None)
            } else {
                Value::UNSET
            },
            last,
            step,
        }
    }

    /// The next value of a REPEAT's variable, until the loop is over.
    pub fn advance(&self, counter: &mut Counter) -> Option<Value> {
        let Counter { next, last, step } = *counter;
        let (goes_on, following) = match (next.as_integer(), last.as_integer(), step.as_integer()) {
            (Some(next), Some(last), Some(step)) => (
                if step > 0 { next <= last } else { next >= last },
                next.checked_add(step).map_or(Value::UNSET, Value::integer),
            ),
            _ => match (next.as_real(), last.as_real(), step.as_real()) {
                (Some(at), Some(last), Some(by)) => (
                    if by > 0.0 { at <= last } else { at >= last },
                    self.add(next, step),
                ),
                _ => return None,
            },
        };
        counter.next = following;
        (goes_on && self.tick()).then_some(next)
    }
}

/// The arguments as a key, if all are instances of the file.
#[inline]
fn instances_of(arguments: &[Value]) -> Option<[u32; 2]> {
    let mut key = [u32::MAX; 2];
    for (slot, argument) in key.iter_mut().zip(arguments) {
        *slot = argument.as_instance()?.0;
    }
    Some(key)
}
