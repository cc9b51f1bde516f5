//! The typed API, on the workshop schema.

use stepwright_model::schema::complex;
use stepwright_model::{AttributeError, Document, Logical, Model, Store};

use crate::workshop::*;
use crate::{harbour, store};

const SHOP: &str = r#"
#1=ITEM('rag',$);
#2=DRILL('twist',.HOT_DIPPED.,6.5,.U.,'Ada');
#3=(ITEM(*,.RAW.)STOCKED(12)TOOL(2.,.T.));
#4=TOOL('file',$,1.,.F.);
#5=KIT((#4,#1),#2,#7);
#6=KIT((#1),BUNDLE((SIZE(1.),BORE(2.),#1,BUNDLE((#3)))),$);
#7=OPTION("1A",(.T.,$));
#8=OPTION("0",($,$));"#;

#[test]
fn entities_are_iterated_with_their_subtypes_in_file_order() {
    let store = store(SHOP);
    let model = Model::bind(&store, &DICTIONARY);
    assert_eq!(
        model
            .all::<Item>()
            .map(|item| item.id())
            .collect::<Vec<_>>(),
        [1, 2, 3, 4]
    );
    assert_eq!(
        model
            .all::<Tool>()
            .map(|tool| tool.id())
            .collect::<Vec<_>>(),
        [2, 3, 4]
    );
    assert_eq!(model.all::<Loaned>().len(), 1);
}

#[test]
fn attributes_are_inherited_from_every_supertype() -> Result<(), AttributeError> {
    let store = store(SHOP);
    let model = Model::bind(&store, &DICTIONARY);
    let drill = model.all::<Drill>().next().unwrap();
    assert_eq!((&*drill.name()?, drill.loaned_name()?), ("twist", "Ada"));
    assert_eq!(drill.coating()?, Some(Finish::HotDipped));
    assert_eq!(
        (drill.width()?, drill.sharp()?),
        (Bore(Size(6.5)), Logical::Unknown)
    );
    assert_eq!(Tool::from(drill).width()?, Size(6.5));
    assert_eq!(Loaned::from(drill).name()?, "Ada");
    assert_eq!(Item::from(drill).cast::<Drill>(), Some(drill));
    assert_eq!(drill.attribute::<f64>("WIDTH")?, 6.5);

    let stocked = model.all::<Stocked>().next().unwrap();
    assert_eq!(stocked.count()?, 12);
    assert_eq!(stocked.cast::<Tool>().unwrap().width()?, Size(2.0));
    assert!(!stocked.is::<Drill>());
    assert_eq!(format!("{stocked:?}"), "#3 (ITEM STOCKED TOOL)");
    Ok(())
}

#[test]
fn a_select_gives_its_most_specific_member() -> Result<(), AttributeError> {
    let store = store(SHOP);
    let model = Model::bind(&store, &DICTIONARY);
    let kits: Vec<Kit> = model.all().collect();
    assert!(matches!(kits[0].setup()?, Setting::Tool(tool) if tool.id() == 2));
    let Setting::Bundle(bundle) = kits[1].setup()? else {
        panic!()
    };
    assert_eq!(
        bundle.to_vec()[..2],
        [Setting::Size(Size(1.0)), Setting::Size(Size(2.0))]
    );
    assert_eq!(bundle.get(2).unwrap().instance(), model.find(1));
    assert!(matches!(bundle.last(), Some(Setting::Bundle(inner)) if inner.len() == 1));

    let option: Option_ = kits[0].extra()?.unwrap();
    assert_eq!(
        option.r#ref()?.bits().collect::<Vec<_>>(),
        [false, true, false]
    );
    assert_eq!(option.instance_()?.to_vec(), [Some(true), None]);
    Ok(())
}

#[test]
fn inverse_attributes_follow_only_their_own_role() {
    let store = store(SHOP);
    let model = Model::bind(&store, &DICTIONARY);
    let (items, kits): (Vec<Item>, Vec<Kit>) = (model.all().collect(), model.all().collect());
    assert_eq!(items[0].kits(), kits);
    assert_eq!(items[0].users::<Kit>().collect::<Vec<_>>(), kits);
    assert_eq!(
        (items[1].kits().len(), items[1].users::<Kit>().count()),
        (0, 1)
    );
    let options: Vec<Option_> = model.all().collect();
    assert_eq!(options[0].owner(), Ok(kits[0]));
    assert_eq!(
        options[1].owner().unwrap_err().to_string(),
        "#8 OPTION: owner has 0 instances instead of one"
    );
}

#[test]
fn an_error_names_the_instance_the_attribute_and_the_cause() {
    let store = store(
        "#1=ITEM($,$); #2=ITEM(3,$); #3=ITEM('a'); #4=STOCKED(*,$,1);
         #5=KIT((#1,#5),#1,$); #6=KIT((#404),#1,$);",
    );
    let model = Model::bind(&store, &DICTIONARY);
    let names = model.all::<Item>().map(|item| item.name().unwrap_err());
    let parts = model.all::<Kit>().map(|kit| kit.parts().unwrap_err());
    assert_eq!(
        names
            .chain(parts)
            .map(|error| error.to_string())
            .collect::<Vec<_>>(),
        [
            "#1 ITEM: name is $ but is not OPTIONAL: label is expected",
            "#2 ITEM: name is the integer 3 where label is expected",
            "#3 ITEM: name cannot be read: item takes 2 parameters, not 1",
            "#4 STOCKED: name is derived (*), so the file holds no value",
            "#5 KIT: parts element 2 is #5 KIT where item is expected",
            "#6 KIT: parts element 1 refers to #404, which is not in the file",
        ]
    );
}

#[test]
fn the_types_of_another_schema_read_the_same() -> Result<(), AttributeError> {
    let store = store(SHOP);
    let model = Model::bind(&store, &harbour::DICTIONARY);
    let drill = model.find(2).unwrap().cast::<Drill>().unwrap();
    assert_eq!(
        (drill.coating()?, drill.loaned_name()?),
        (Some(Finish::HotDipped), "Ada")
    );
    assert!(drill.is::<Item>() && !drill.is::<Kit>());

    let kits: Vec<Kit> = model.all().collect();
    assert_eq!(drill.users::<Kit>().collect::<Vec<_>>(), kits[..1]);
    assert_eq!(kits[0].parts()?.last().unwrap().kits(), kits);
    assert_eq!(kits[0].setup()?, Setting::Tool(drill.into()));
    assert!(
        matches!(kits[1].setup()?, Setting::Bundle(bundle) if bundle.first() == Some(Setting::Size(Size(1.0))))
    );
    assert_eq!(
        model
            .all::<Stocked>()
            .next()
            .unwrap()
            .name()
            .unwrap_err()
            .to_string(),
        "#3 (ITEM STOCKED TOOL): name is derived (*), so the file holds no value"
    );
    Ok(())
}

#[test]
fn defined_types_print_and_compare_as_plain_values() -> Result<(), AttributeError> {
    let store = store(SHOP);
    let model = Model::bind(&store, &DICTIONARY);
    let drill = model.all::<Drill>().next().unwrap();
    let (name, width) = (drill.name()?, drill.width()?);
    assert_eq!(name, "twist");
    assert_ne!(name, String::from("flat"));
    assert!(width == 6.5 && width > 6.0);
    assert!(Size(1.0).partial_cmp(&Size(2.0)).unwrap().is_lt());
    assert_eq!(
        format!(
            "{drill}: {name:>6} {width:.2} {} {}",
            Finish::HotDipped,
            drill.sharp()?
        ),
        "#2 DRILL:  twist 6.50 hot_dipped UNKNOWN"
    );
    let option = model.all::<Option_>().next().unwrap();
    assert_eq!(option.instance_()?, [Some(true), None]);
    assert_eq!(option.r#ref()?.to_string(), "010");
    Ok(())
}

#[test]
fn owned_forms_and_edits_are_written_as_part_21() -> Result<(), Box<dyn std::error::Error>> {
    let original = store("#1=(ITEM(*,$)STOCKED(12)TOOL(2.,.T.)); #2=ITEM('rag',$);");
    let model = Model::bind(&original, &DICTIONARY);
    let mut document = Document::from(&original);
    let edit = || model.find(1).unwrap().edit().unwrap();
    document.replace(1, edit().set("count", 11)?.set("width", 2.5)?);
    assert!(edit().set("name", "derived").is_err() && edit().set("colour", 1).is_err());
    document.remove(2);

    let tool = owned::Tool {
        name: "saw".into(),
        coating: Some(Finish::Raw),
        width: 1.0,
        sharp: Logical::Unknown,
    };
    let stocked = owned::Stocked {
        coating: None,
        count: 3,
    };
    let both = document.add(complex(&[&tool, &stocked]));
    document.add(stocked);
    let bundle = vec![owned::Setting::Size(4.0), owned::Setting::Instance(both)];
    document.add(owned::Kit {
        parts: vec![1],
        setup: owned::Setting::Bundle(bundle),
        extra: None,
    });

    let mut text = Vec::new();
    document.write(&mut text)?;
    let written = Store::read(text)?;
    let bodies: Vec<_> = (written.indices())
        .map(|index| {
            written
                .source(index)
                .split_once('=')
                .unwrap()
                .1
                .replace([' ', '\n', ';'], "")
        })
        .collect();
    assert_eq!(
        bodies,
        [
            "(ITEM(*,$)STOCKED(11)TOOL(2.5,.T.))",
            "(ITEM(*,.RAW.)STOCKED(3)TOOL(1.,.U.))",
            "STOCKED(*,$,3)",
            &format!("KIT((#1),BUNDLE((SIZE(4.),#{both})),$)"),
        ]
    );
    assert_eq!(
        Model::bind(&written, &DICTIONARY)
            .check_structure()
            .findings(),
        []
    );
    Ok(())
}
