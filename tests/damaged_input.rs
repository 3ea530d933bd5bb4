//! The fuzz targets' checks, on seeded damage to the samples and on what fuzzing has found.

mod common;
#[path = "fuzz/src/lib.rs"]
mod targets;

use fastrand::Rng;
use vcpc::Format;

fn files(folder: &str) -> Vec<Vec<u8>> {
    let mut paths: Vec<_> = std::fs::read_dir(format!("{}/tests/{folder}", common::native::ROOT))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    paths.iter().map(|path| std::fs::read(path).unwrap()).collect()
}

fn check(data: &[u8]) {
    for format in [
        Format::Auto,
        Format::Bracket,
        Format::Newick,
        Format::Json,
        Format::Sexpr,
        Format::Conllu,
        Format::Csv,
        Format::Nexus,
        Format::Iupac,
        Format::Swc,
        Format::Document,
        Format::Xml,
        Format::Trace,
    ] {
        targets::text(data, format);
    }
    targets::stream(data);
    targets::saved(data);
    targets::flows(data);
    targets::query(data);
    targets::costs(data);
    targets::key(data);
    targets::code(data);
}

#[test]
fn damaged_samples_are_refused_or_read_consistently() {
    // Fuzzing found these. They are no tests of their own, since the checks share their temporary files.
    check(br#"{"id": 12}"#);
    check(b"(a)r:\n(b)s");
    let mut rng = Rng::with_seed(1);
    let costs = b"delete,a,,0.5\ninsert,*,\\*,2\nrelabel,b,*,inf\n\"relabel\",a,1,0.125\n".to_vec();
    for sample in files("samples").into_iter().chain([costs]) {
        for _ in 0..400 {
            let mut data = sample.clone();
            for _ in 0..rng.usize(1..4) {
                let (at, from) = (rng.usize(0..=data.len()), rng.usize(0..sample.len()));
                let (removed, added) = (
                    at..data.len().min(at + rng.usize(0..4)),
                    from..sample.len().min(from + rng.usize(0..4)),
                );
                data.splice(removed, sample[added].iter().copied());
            }
            check(&data);
        }
    }
}
