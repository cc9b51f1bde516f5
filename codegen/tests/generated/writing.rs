//! Typed references, conversions from views, and the values that `set` refuses.

use std::error::Error;

use stepwright_model::{Dictionary, Document, Header, Logical, Model, Record, Ref, Store, Value};

use crate::workshop::{self, Finish, owned, typed};
use crate::{harbour, store};

#[test]
fn typed_references_take_subtypes_and_members() -> Result<(), Box<dyn Error>> {
    let mut file = Document::new(Header::new("WORKSHOP"));
    let tool = typed::Tool {
        name: "saw".into(),
        coating: None,
        width: 1.0,
        sharp: Logical::True,
    };
    let saw = file.insert_complex(
        tool,
        &[&typed::Stocked {
            coating: None,
            count: 3,
        }],
    );
    let drill = file.insert(typed::Drill {
        name: "twist".into(),
        coating: Some(Finish::Raw),
        width: 2.0,
        sharp: Logical::False,
        loaned_name: "Ada".into(),
    });
    let kit = file.insert(typed::Kit {
        parts: vec![saw.upcast(), drill.upcast()],
        setup: typed::Setting::Instance(drill.upcast()),
        extra: None,
    });
    let store = Store::read(file.to_bytes()?)?;
    let model = Model::bind(&store, &workshop::DICTIONARY);
    assert_eq!(model.check_structure().findings(), []);
    assert_eq!(
        store.source(store.find(kit.id()).unwrap()),
        "#3=KIT((#1,#2),#2,$);"
    );
    let read = model.all::<workshop::Drill>().next().unwrap();
    assert_eq!(Ref::<typed::Item>::to(read), drill.upcast());
    Ok(())
}

#[test]
fn a_view_converts_to_the_form_that_writes_it() -> Result<(), Box<dyn Error>> {
    let store = store(
        r#"#1=DRILL('twist',.RAW.,6.5,.U.,'Ada'); #2=KIT((#1),BUNDLE((SIZE(1.),#1)),#3);
           #3=OPTION("1A",(.T.,$)); #4=TOOL(7,$,1.,.T.);"#,
    );
    let model = Model::bind(&store, &workshop::DICTIONARY);
    let records: [Record; 4] = [
        owned::Drill::try_from(model.all::<workshop::Drill>().next().unwrap())?.into(),
        owned::Kit::try_from(model.all::<workshop::Kit>().next().unwrap())?.into(),
        typed::Kit::try_from(model.all::<workshop::Kit>().next().unwrap())?.into(),
        owned::Option_::try_from(model.all::<workshop::Option_>().next().unwrap())?.into(),
    ];
    assert_eq!(
        records.map(Some),
        [1, 2, 2, 3].map(|id| store.record(store.find(id)?))
    );
    let faulty = model.all::<workshop::Tool>().next_back().unwrap();
    assert_eq!(
        owned::Tool::try_from(faulty).unwrap_err().attribute(),
        "name"
    );
    Ok(())
}

/// Holds `set` against the structure check: it must refuse just the values that break the file.
fn set_agrees_with_the_structure_check(
    dictionary: &'static Dictionary,
    data: &str,
    attributes: &[(u64, &str)],
) {
    let original = store(data);
    let model = Model::bind(&original, dictionary);
    assert_eq!(model.check_structure().findings(), []);
    let mut values = vec![
        Value::Unset,
        Value::Derived,
        2.5.into(),
        true.into(),
        Logical::Unknown.into(),
    ];
    values.extend(["abc", "abcd", "abcdef"].map(Value::from));
    values.extend([
        Finish::Raw.into(),
        Value::enumeration("teal"),
        Value::Binary("15".into()),
        Value::Binary("0F".into()),
    ]);
    values.extend(
        ["size", "bore", "label", "metres", "depth", "tonnes"].map(|name| Value::typed(name, 1.5)),
    );
    values.extend(model.instances().map(Value::from));
    for value in values.clone() {
        values.extend([0, 1, 2].map(|length| Value::List(vec![value.clone(); length])));
    }
    for &(id, attribute) in attributes {
        let edit = || model.find(id).unwrap().edit().unwrap();
        let mut accepted = 0;
        for value in &values {
            let mut file = Document::from(&original);
            file.replace(id, edit().set_unchecked(attribute, value.clone()).unwrap());
            let written = Store::read(file.to_bytes().unwrap()).unwrap();
            let findings = Model::bind(&written, dictionary)
                .check_structure()
                .into_findings();
            let outcome = edit().set(attribute, value.clone());
            assert_eq!(
                outcome.is_ok(),
                findings.is_empty(),
                "{attribute} = {value:?}: {outcome:?} {findings:?}"
            );
            accepted += usize::from(outcome.is_ok());
        }
        assert!(accepted > 0, "{attribute}");
    }
}

#[test]
fn set_refuses_what_would_break_the_file() {
    set_agrees_with_the_structure_check(
        &workshop::DICTIONARY,
        r#"#1=DRILL('twist',.RAW.,6.5,.U.,'Ada'); #2=KIT((#1),#1,#3); #3=OPTION("0",($,$));"#,
        &[
            (1, "coating"),
            (1, "width"),
            (1, "sharp"),
            (2, "parts"),
            (2, "setup"),
            (2, "extra"),
            (3, "instance"),
        ],
    );
    set_agrees_with_the_structure_check(
        &harbour::DICTIONARY,
        "#1=FERRY('abcd',1); #2=TUG('efgh'); #3=RAMP((#1),($,$),'x'); #4=SOUNDING(METRES(1.)); #5=CHART((),$);",
        &[
            (1, "call_sign"),
            (3, "moored"),
            (3, "corner"),
            (3, "remark"),
            (5, "flags"),
        ],
    );
}

#[test]
fn set_says_what_is_wrong_and_widens_an_integer() {
    let store = store("#1=TOOL('saw',$,1.,.T.); #2=KIT((#1),#1,$);");
    let model = Model::bind(&store, &workshop::DICTIONARY);
    let edit = |id| model.find(id).unwrap().edit().unwrap();
    assert_eq!(
        edit(2)
            .set("parts", Value::references([1, 2]))
            .unwrap_err()
            .to_string(),
        "#2 KIT: parts cannot be set: in element 2, #2 KIT is not a value of item"
    );
    assert!(edit(2).set("parts", Value::references([1, 99])).is_ok());
    assert!(edit(1).set("width", f64::NAN).is_err());
    let widened = Record::from(edit(1).set("width", 3).unwrap());
    assert_eq!(widened.values().nth(2), Some(&Value::Real(3.0)));
}
