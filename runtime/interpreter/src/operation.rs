//! The runtime method behind each operation of a plan.

use stepwright_express::ir::{Builtin, Operator};
use stepwright_express::optimise::{self, Operation};
use stepwright_rules::support::{AttributeId, Cx, EntityId, SymbolId, TypeId, TypeName, Value};

#[inline]
pub(crate) fn type_name(name: optimise::TypeName) -> TypeName {
    match name {
        optimise::TypeName::Entity(entity) => TypeName::Entity(EntityId(entity.0)),
        optimise::TypeName::Type(ty) => TypeName::Type(TypeId(ty.0)),
    }
}

#[inline(never)]
pub(crate) fn apply(cx: &Cx<'_>, operation: &Operation, v: &[Value]) -> Value {
    match operation {
        Operation::Binary(operator) => binary(cx, *operator, v[0], v[1]),
        Operation::Builtin(function) => builtin(cx, *function, v),
        Operation::Not => cx.not(v[0]),
        Operation::Negate => cx.negate(v[0]),
        Operation::Attribute(id) => cx.attribute(v[0], AttributeId(id.0)),
        Operation::Named(name) => cx.named_attribute(v[0], SymbolId(name.0)),
        Operation::Group(entity) => cx.group(v[0], EntityId(entity.0)),
        Operation::Partial(entity) => cx.partial(v[0], EntityId(entity.0)),
        Operation::Index => cx.index(v[0], v[1]),
        Operation::Slice => cx.slice(v[0], v[1], v[2]),
        Operation::Aggregate => cx.aggregate(v),
        Operation::Repeat => cx.repeat(v[0], v[1], v[2]),
        Operation::Construct(entity) => cx.construct(EntityId(entity.0), v),
        Operation::Convert(ty) => cx.convert(v[0], TypeId(ty.0)),
        Operation::Rebase => cx.rebase(v[0], v[1]),
        Operation::RebaseRows => cx.rebase_rows(v[0], v[1], v[2]),
        Operation::AsList => cx.as_list(v[0]),
        Operation::CountDistinct(to_set) => cx.count_distinct(v[0], *to_set),
        Operation::Unshare => cx.unshare(v[0]),
        Operation::WithElement => cx.with_element(v[0], v[1], v[2]),
        Operation::SetElement => cx.set_element(v[0], v[1], v[2]),
        Operation::WithAttribute(id) => cx.with_attribute(v[0], v[1], AttributeId(id.0)),
        Operation::WithNamed(name) => cx.with_named_attribute(v[0], v[1], SymbolId(name.0)),
        Operation::Insert => cx.insert(v[0], v[1], v[2]),
        Operation::Remove => cx.remove(v[0], v[1]),
        Operation::CountTypes(names) => {
            let held = names.iter().filter(|&&name| cx.has(v[0], type_name(name)));
            Value::integer(held.count() as i64)
        }
        Operation::Users => cx.users(v[0]),
        Operation::UsedIn(entity, id) => cx.used_in(v[0], EntityId(entity.0), AttributeId(id.0)),
        Operation::Referrers(entity, id) => {
            cx.referrers(v[0], EntityId(entity.0), AttributeId(id.0))
        }
        Operation::Contexts(entity) => cx.contexts(v[0], EntityId(entity.0)),
    }
}

#[inline]
pub(crate) fn binary(cx: &Cx<'_>, operator: Operator, left: Value, right: Value) -> Value {
    let method = match operator {
        Operator::Add => Cx::add,
        Operator::Subtract => Cx::subtract,
        Operator::Multiply => Cx::multiply,
        Operator::Divide => Cx::divide,
        Operator::Div => Cx::div,
        Operator::Mod => Cx::modulo,
        Operator::Power => Cx::power,
        Operator::And => Cx::and,
        Operator::Or => Cx::or,
        Operator::Xor => Cx::xor,
        Operator::Interval => Cx::interval,
        Operator::Equal => Cx::equal,
        Operator::NotEqual => Cx::not_equal,
        Operator::Less => Cx::less,
        Operator::LessEqual => Cx::less_equal,
        Operator::Greater => Cx::greater,
        Operator::GreaterEqual => Cx::greater_equal,
        Operator::Same => Cx::same,
        Operator::NotSame => Cx::not_same,
        Operator::In => Cx::is_in,
        Operator::Like => Cx::like,
        Operator::Combine => Cx::combine,
    };
    method(cx, left, right)
}

fn builtin(cx: &Cx<'_>, function: Builtin, v: &[Value]) -> Value {
    let method = match function {
        Builtin::Atan => return cx.atan(v[0], v[1]),
        Builtin::Format => return cx.format(v[0], v[1]),
        Builtin::Nvl => return cx.nvl(v[0], v[1]),
        Builtin::Usedin => return cx.usedin(v[0], v[1]),
        Builtin::ValueIn => return cx.value_in(v[0], v[1]),
        Builtin::Abs => Cx::abs,
        Builtin::Acos => Cx::acos,
        Builtin::Asin => Cx::asin,
        Builtin::Blength => Cx::blength,
        Builtin::Cos => Cx::cos,
        Builtin::Exists => Cx::exists,
        Builtin::Exp => Cx::exp,
        Builtin::Hibound => Cx::hibound,
        Builtin::Hiindex => Cx::hiindex,
        Builtin::Length => Cx::length,
        Builtin::Lobound => Cx::lobound,
        Builtin::Log => Cx::log,
        Builtin::Log2 => Cx::log2,
        Builtin::Log10 => Cx::log10,
        Builtin::Loindex => Cx::loindex,
        Builtin::Odd => Cx::odd,
        Builtin::Rolesof => Cx::rolesof,
        Builtin::Sin => Cx::sin,
        Builtin::Sizeof => Cx::sizeof,
        Builtin::Sqrt => Cx::sqrt,
        Builtin::Tan => Cx::tan,
        Builtin::Typeof => Cx::type_of,
        Builtin::Value => Cx::value,
        Builtin::ValueUnique => Cx::value_unique,
    };
    method(cx, v[0])
}
