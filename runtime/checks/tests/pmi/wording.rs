//! The 'equivalent unicode string' against the PMI that it spells out.

use stepwright_checks::Grade::{self, Green, Red};

use crate::{Fixture, read_and_check};

fn grade(fixture: Fixture, item: u64, text: &str) -> Grade {
    let text = text.replace('\\', "\\\\");
    let fixture = fixture.with(&format!(
        "#8000=PROPERTY_DEFINITION('pmi validation property',$,#{item});
         #8001=PROPERTY_DEFINITION_REPRESENTATION(#8000,#8002);
         #8002=REPRESENTATION('',(#8003),#20);
         #8003=DESCRIPTIVE_REPRESENTATION_ITEM('equivalent unicode string','{text}');"
    ));
    read_and_check(fixture.text()).1.properties[0].grade
}

#[test]
fn a_string_is_compared_by_its_symbols_numbers_and_letters() {
    let cases = [
        (3040, r"FCF\w⌖\w⌀0.75Ⓜ\wA\wB\wC", Green),
        (
            3040,
            r"FCF\w\wØ.750 (M)\wA\wB\wC\xTXT\w2 HOLES\n.1\wA",
            Green,
        ),
        (3040, r"FCF\w⌓\w⌀0.75Ⓜ\wA\wB\wC", Red),
        (3040, r"FCF\w⌖\w⌀0.7Ⓜ\wA\wB\wC", Red),
        (3040, r"FCF\w⌖\w0.75Ⓜ\wA\wB\wC", Red),
        (3040, r"FCF\w⌖\w⌀0.75\wA\wB\wC", Red),
        (3040, r"FCF\w⌖\w⌀0.75Ⓜ\wA\wC\wB", Red),
        (3040, r"FCF\w⌖\w⌀0.75Ⓜ\wA\wB", Red),
        (3032, r"FCF\w⊥\w0,1\wA", Green),
        (3032, r"FCF\w⊥\w0.1\wA\wB", Red),
        (1000, r"DIM\w2X 20.0±.10", Green),
        (1000, r"DIM\w\u20.1\n19.9\u", Green),
        (1000, r"DIM\w20 ±0.2", Red),
        (1000, r"DIM\w21 ±0.1", Red),
        (1030, r"DIM\w15 ±0.1", Red),
        (1040, r"DIM\w⌀10\u+0\n-0.2\u", Green),
        (1040, r"DIM\wR10\u+0\n-0.2\u", Red),
        (2000, r"DTM\wA", Green),
        (2000, r"DTM\wD", Red),
    ];
    for (item, text, expected) in cases {
        assert_eq!(grade(Fixture::practice(), item, text), expected, "{text}");
    }
}
