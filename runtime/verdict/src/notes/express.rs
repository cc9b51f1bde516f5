//! What the diagnostics of the EXPRESS compiler mean.

use stepwright_express::Code;
use stepwright_model::CodeInfo;

const fn code(code: Code, meaning: &'static str) -> CodeInfo {
    CodeInfo::new(code.as_str(), "ISO 10303-11", meaning)
}

#[rustfmt::skip]
pub const CODES: &[CodeInfo] = &[
    code(Code::Syntax, "The text must follow the grammar, within the limits on nesting."),
    code(Code::MissingSchema, "Each schema after USE FROM or REFERENCE FROM must be in one of the files."),
    code(Code::Undeclared, "A name must be declared in its scope, or interfaced into it."),
    code(Code::Duplicate, "A name may be declared or interfaced only once in a scope."),
    code(Code::Ambiguous, "An enumeration item or inherited attribute that could be several must be qualified."),
    code(Code::Cycle, "A supertype, defined type or constant may not depend on itself."),
    code(Code::Misuse, "A name or statement must be of a kind that its place allows."),
    code(Code::UnknownAttribute, "An attribute must belong to an entity that the operand can be."),
    code(Code::ArgumentCount, "A call must have one argument for each parameter."),
    code(Code::TypeMismatch, "A value must be of a type that its use allows."),
    code(Code::TypeString, "A string tested against TYPEOF should be 'SCHEMA.NAME' of a declared type or entity, in upper case. Any other is never found."),
    code(Code::RoleString, "A role for USEDIN or ROLESOF should be 'SCHEMA.ENTITY.ATTRIBUTE' of a declared attribute. Any other has no users."),
];
