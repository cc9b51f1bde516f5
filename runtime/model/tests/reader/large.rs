//! Files that are cut into chunks.

use stepwright_model::{Record, Store, Value};

use crate::{codes, contents, exact, file, read};

const COUNT: u64 = 12_000;

/// Each instance has keywords, texts and wide numbers that its neighbours lack.
fn instance(id: u64) -> (String, Record) {
    let (kind, wide, target) = (id * 7 / 1000, (id << 48) as i64, id * 31 % COUNT + 1);
    let text = format!("#{id}=E{kind}('a''{id}',.I{kind}.,T{kind}({wide}),(#{target},{id}.5));\n");
    let values = [
        format!("a'{id}").into(),
        Value::enumeration(&format!("I{kind}")),
        Value::typed(&format!("T{kind}"), wide),
        [Value::Reference(target), (id as f64 + 0.5).into()].into(),
    ];
    (text, Record::simple(&format!("E{kind}"), values))
}

fn instances(ids: impl Iterator<Item = u64>) -> String {
    ids.map(|id| instance(id).0).collect()
}

#[test]
fn chunks_are_put_together() {
    let store = read(&instances(1..=COUNT));
    assert_eq!(store.findings(), []);
    let expected: Vec<_> = (1..=COUNT).map(|id| (id, Some(instance(id).1))).collect();
    assert!(contents(&store) == expected);
    assert!(
        store
            .indices()
            .all(|i| store.line(i) == i.0 + 8 && store.users(i).len() == 1)
    );
}

#[test]
fn a_cut_inside_a_string_or_comment_is_undone() {
    let decoy = ";\n#5=X(1);".repeat(30_000);
    let (before, after) = (instances(1..3000), instances(3000..6000));
    let store = read(&format!("{before}#6000=A('{decoy}');/*{decoy}*/{after}"));
    assert_eq!((store.len(), store.findings()), (6000, &[][..]));
    let string = store.params(store.find(6000).unwrap())[0];
    assert!(store.text(string) == decoy.replace('\n', ""));
}

/// Chunks are parsed 32 MB at a time, and put together while the next ones are parsed.
#[test]
fn the_waves_of_a_huge_file_are_put_together() {
    let padding = " ".repeat(6000);
    let padded = |id| instance(id).0 + &padding;
    let decoy = ";\n#5=X(1);".repeat(100_000);
    let before: String = (1..7000).map(padded).collect();
    let after: String = (7000..=COUNT).map(padded).collect();
    let expected: Vec<_> = (1..=COUNT).map(|id| (id, Some(instance(id).1))).collect();
    for comment in ["", &decoy] {
        let store = read(&format!("{before}/*{comment}*/{after}"));
        assert_eq!(store.findings(), []);
        assert!(contents(&store) == expected);
    }
}

#[test]
fn instances_after_the_end_are_not_read() {
    let store = Store::read(file("#1=A();") + &instances(1..=COUNT)).unwrap();
    assert_eq!(
        (store.len(), codes(&store)),
        (1, vec!["syntax.text_outside"])
    );
}

#[test]
fn each_of_many_errors_is_reported() {
    let store = read(&instances(1..=COUNT).replace(".5)", ".5 0)"));
    let faulty = store.findings().iter().map(|finding| finding.instance);
    assert!(faulty.eq((1..=COUNT).map(Some)));
}

#[test]
fn a_list_may_be_long() {
    let store = read(&format!(
        "{}#0=A(({}#0));",
        instances(1..6000),
        "1,".repeat(70_000)
    ));
    let index = store.find(0).unwrap();
    assert_eq!(store.list(store.params(index)[0]).len(), 70_001);
    assert_eq!(store.users(index).len(), 1);
}

#[test]
fn any_number_of_threads_gives_the_same() {
    let data = instances(1..=COUNT)
        .replace("000',", "000,")
        .replace("500=E", "500=e");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.stp");
    std::fs::write(&path, file(&data) + &" ".repeat(1 << 20)).unwrap();
    let result = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let store = pool.unwrap().install(|| Store::open(&path)).unwrap();
        let damaged = store.indices().filter(|&i| store.is_damaged(i)).count();
        assert_eq!(
            (store.len(), damaged, store.findings().len()),
            (12_000, 12, 13)
        );
        let params: Vec<_> = store.indices().map(|i| store.params(i).to_vec()).collect();
        (exact(&store), params, store.findings().to_vec())
    };
    assert!(result(1) == result(5));
}
