//! The codes of structure findings.

use crate::CodeInfo;

macro_rules! codes {
    ($($name:ident = $code:literal, $source:literal, $meaning:literal;)*) => {
        $(pub(super) const $name: &str = $code;)*

        /// What each code of a structure finding means.
        pub const CODES: &[CodeInfo] = &[$(CodeInfo::new($code, $source, $meaning)),*];
    };
}

codes! {
    ABSTRACT_ENTITY = "structure.abstract_entity", "ISO 10303-11, abstract entities and supertypes",
        "An instance of an ABSTRACT entity must also be of one of its subtypes.";
    AGGREGATE_DUPLICATE = "structure.aggregate_duplicate", "ISO 10303-11, aggregation data types",
        "A SET, and a LIST or ARRAY OF UNIQUE, must not hold the same value or instance twice.";
    AGGREGATE_SIZE = "structure.aggregate_size", "ISO 10303-11, aggregation data types",
        "The number of elements of an aggregate must be within its declared bounds.";
    ATTRIBUTE_COUNT = "structure.attribute_count", "ISO 10303-21, mapping of entity data types",
        "An instance has one parameter for each explicit attribute, inherited ones first. Each \
         part of a complex instance has those of its own entity.";
    ATTRIBUTE_TYPE = "structure.attribute_type", "ISO 10303-21, mapping of EXPRESS data types",
        "A value must be of the type that its attribute declares, and of every type that a \
         subtype narrows it to.";
    COMPLEX_INSTANCE = "structure.complex_instance", "ISO 10303-21, external mapping",
        "A complex instance lists each of its entities once, with all their supertypes, and \
         they must belong to one family of subtypes.";
    DANGLING_REFERENCE = "structure.dangling_reference", "ISO 10303-21, entity instance names",
        "Every # number that is referred to must be defined in the file.";
    DERIVED_VALUE = "structure.derived_value", "ISO 10303-21, attributes redeclared as DERIVE",
        "An attribute that a subtype derives is written as *. Anything else is ignored, so this \
         is a warning.";
    ENUMERATION_ITEM = "structure.enumeration_item", "ISO 10303-11, enumeration data type",
        "An enumeration value must be one of the items of its type.";
    INTEGER_FOR_REAL = "structure.integer_for_real", "ISO 10303-21, real",
        "A REAL is written with a decimal point. The integer is read as that number, so this \
         is a warning.";
    MISSING_VALUE = "structure.missing_value", "ISO 10303-21, OPTIONAL explicit attributes",
        "Only an OPTIONAL attribute, or an element of an ARRAY OF OPTIONAL, may be $.";
    NOT_DERIVED = "structure.not_derived", "ISO 10303-21, attributes redeclared as DERIVE",
        "Only an attribute that a subtype of the instance derives may be *.";
    SELECT_MEMBER = "structure.select_member", "ISO 10303-11, select data type",
        "A value of a SELECT must be of one of its members, or of a subtype of one.";
    SUBTYPE_CONSTRAINT = "structure.subtype_constraint", "ISO 10303-11, annex B",
        "The entities of one instance must satisfy the ONEOF, AND and TOTAL_OVER constraints \
         of their supertypes.";
    UNKNOWN_ENTITY = "structure.unknown_entity", "ISO 10303-21, data section",
        "Every keyword of an instance must be an entity of the schema. Often the file uses a \
         later edition than it declares.";
    USER_DEFINED = "structure.user_defined", "ISO 10303-21, user-defined entity instances",
        "A keyword that starts with ! is legal, but no schema says what it holds. The instance is \
         not checked, and most receivers pass over it, so this is a warning.";
    WIDTH = "structure.width", "ISO 10303-11, string and binary data types",
        "A STRING or BINARY must not exceed its declared width, and must match a FIXED one.";
}
