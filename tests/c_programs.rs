//! Builds everything in c_tests/ and examples_c/, against the shared and the static library, and runs it.

mod common;

use std::path::{Path, PathBuf};

use common::native::{self, Linking, ROOT};

/// Too slow under valgrind, and they make no call that the others do not.
const HEAVY: [&str; 1] = ["extremes"];

fn c_tests() -> Vec<PathBuf> {
    let files =
        std::fs::read_dir(Path::new(ROOT).join("c_tests")).unwrap().map(|entry| entry.unwrap().path());
    let sources: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|end| end == "c" || end == "cpp")).collect();
    assert!(!sources.is_empty());
    sources
}

fn run_c_tests(linking: Linking) {
    for source in c_tests() {
        native::run(&mut native::command(native::build(source, linking, &native::scratch("c_tests"))));
    }
}

#[test]
fn c_tests_pass_with_the_shared_library() {
    run_c_tests(Linking::Shared);
}

#[test]
fn c_tests_pass_with_the_static_library() {
    run_c_tests(Linking::Static);
}

#[test]
fn c_tests_are_clean_under_valgrind() {
    if native::command("valgrind").arg("--version").output().is_err() {
        return common::skip("valgrind is not installed");
    }
    for source in
        c_tests().iter().filter(|source| !HEAVY.iter().any(|&name| source.file_stem().unwrap() == name))
    {
        let program = native::build(source, Linking::Shared, &native::scratch("valgrind"));
        let flags = [
            "-q",
            "--error-exitcode=1",
            "--leak-check=full",
            "--errors-for-leak-kinds=all",
            "--show-leak-kinds=all",
        ];
        native::run(native::command("valgrind").args(flags).arg(program));
    }
}

#[test]
fn first_example_encodes_compares_and_matches() {
    let program = native::build("examples_c/first.c", Linking::Static, &native::scratch("first"));
    assert_eq!(native::run(&mut native::command(program)), "code: 0 0 - over 0 2 2\nsame: no\ninside: yes\n");
}

#[test]
fn survey_describes_the_sample() {
    let program = native::build("examples_c/survey.c", Linking::Shared, &native::scratch("survey"));
    let printed = native::run(native::command(&program).arg("examples_c/sample.bracket"));
    assert!(printed.starts_with("16 trees\n11 classes\n23 pairs\n14 covers\n"), "{printed}");
    assert!(printed.contains("class 7, which contains 13 of the trees"), "{printed}");
    assert_eq!(native::command(&program).arg("no/such/file").output().unwrap().status.code(), Some(1));
}

#[test]
fn freight_study_draws_its_two_pictures() {
    let folder = native::scratch("freight");
    let mut study = native::command(native::build("examples_c/freight.c", Linking::Shared, &folder));
    study
        .args(["examples_c/freight/flows.csv", "examples_c/freight/zones.csv"])
        .args([folder.join("tree.dot"), folder.join("hasse.dot")]);
    assert!(native::run(&mut study).starts_with("5 graphs, 15 trees\n"));
    for (name, start) in [("tree.dot", "digraph tree"), ("hasse.dot", "digraph order")] {
        assert!(std::fs::read_to_string(folder.join(name)).unwrap().starts_with(start));
    }
}
