//! A real file is the same as its copies.

use std::collections::HashMap;

use stepwright::{Options, StepFile};

use crate::{sound_files, support};

/// The file with other `#` numbers, and its instances in another order.
fn shuffled(file: &StepFile, mut seed: u64) -> String {
    let store = file.store();
    let mut random = move || {
        seed = seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        seed >> 20
    };
    let mut order: Vec<_> = store.indices().collect();
    order.sort_by_cached_key(|_| random());
    let numbers: HashMap<u64, usize> = order.iter().map(|&it| store.id(it)).zip(1..).collect();
    order.sort_by_cached_key(|_| random());
    let mut data = String::new();
    for index in order {
        for (position, piece) in store.source(index).split('\'').enumerate() {
            if position % 2 == 1 {
                data += &format!("'{piece}'");
                continue;
            }
            let mut pieces = piece.split('#');
            data += pieces.next().unwrap();
            for piece in pieces {
                let (id, rest) = piece.split_at(
                    piece
                        .find(|c: char| !c.is_ascii_digit())
                        .unwrap_or(piece.len()),
                );
                let number = id.parse().ok().and_then(|id| numbers.get(&id));
                data += &format!("#{}{rest}", number.unwrap_or(&0));
            }
        }
        data += if data.ends_with(';') { "\n" } else { ";\n" };
    }
    support::exchange(&file.header().schemas[0], &data)
}

#[test]
fn a_file_is_the_same_as_its_shuffled_and_its_stamped_copy() {
    let Some(shared) = support::shared() else {
        return;
    };
    let mut files: Vec<_> = sound_files(&shared).into_iter().map(|it| it.0).collect();
    files.push(shared.join("corpus/nist/nist_ctc_01_asme1_ap242-e1.stp"));
    let (mut faults, mut stamped) = (Vec::new(), 0);
    let unchecked = Options::default().only(&[stepwright::Stage::Syntax]);
    for (path, seed) in files.iter().zip(1..) {
        let file = StepFile::open(path).unwrap();
        let mut copies = vec![("shuffled", crate::parsed(&shuffled(&file, seed)))];
        match file.stamp(None, &unchecked) {
            Ok(written) => copies.push(("stamped", written.file)),
            Err(error) => println!("{} cannot be stamped: {error}", path.display()),
        }
        stamped += copies.len() - 1;
        for (how, copy) in copies {
            let comparison = file.compare(&copy);
            if comparison.same != Some(true) {
                let first = (
                    comparison.differences.first(),
                    comparison.uncompared.first(),
                );
                faults.push(format!("{}, {how}: {first:?}", path.display()));
            }
        }
    }
    println!("{} shuffled copies, {stamped} stamped", files.len());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(10 * stamped >= 9 * files.len());
}
