//! With the `header` feature, writes the C header into `OUT_DIR`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The tests that compile C have to tell `cc` what to compile for.
    println!("cargo::rustc-env=VCPC_TARGET={}", std::env::var("TARGET").expect("Cargo sets TARGET"));
    #[cfg(feature = "header")]
    header::write();
}

/// cbindgen groups items by kind. This regroups them by file, so that the header reads as a manual.
#[cfg(feature = "header")]
mod header {
    use std::collections::BTreeMap;
    use std::path::PathBuf;

    const WIDTH: usize = 110;

    struct Section {
        title: String,
        introduction: Vec<String>,
        items: Vec<String>,
    }

    pub fn write() {
        println!("cargo::rerun-if-changed=cbindgen.toml");
        println!("cargo::rerun-if-changed=src/ffi");
        let mut items = items_by_name();
        let sections: Vec<_> = read("mod.rs")
            .lines()
            .filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'))
            .filter_map(|module| Section::take(&format!("{module}.rs"), &mut items))
            .collect();
        assert!(items.is_empty(), "no section of the header has {:?}", items.keys());

        let numbered = || (1..).zip(&sections);
        let contents: Vec<_> =
            numbered().map(|(number, section)| format!(" * {number:>3}. {}", section.title)).collect();
        let texts: Vec<_> = numbered().map(|(number, section)| section.text(number)).collect();
        let header = read("vcpc.h.in")
            .replace("@CONTENTS@", &contents.join("\n"))
            .replace("@SECTIONS@", &texts.join("\n\n"));
        let out_dir = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
        std::fs::write(out_dir.join("vcpc.h"), header).expect("OUT_DIR is writable");
    }

    impl Section {
        /// Takes the items that a file exports. A file that exports none is no section.
        fn take(file: &str, unplaced: &mut BTreeMap<String, String>) -> Option<Self> {
            let source = read(file);
            let items: Vec<_> =
                source.lines().filter_map(rust_name).filter_map(|name| unplaced.remove(name)).collect();
            if items.is_empty() {
                return None;
            }
            let comment: Vec<_> = source.lines().map_while(|line| line.strip_prefix("//!")).collect();
            let [title, "", _, ..] = comment[..] else {
                panic!("src/ffi/{file} must start with a title, an empty `//!` line and an introduction");
            };
            let introduction = comment[2..].iter().map(|&line| line.into()).collect();
            Some(Self { title: title.trim().into(), introduction, items })
        }

        fn text(&self, number: usize) -> String {
            let Self { title, introduction, items } = self;
            let rule = "=".repeat(WIDTH - "/* ".len());
            let introduction: String = introduction.iter().map(|line| format!(" *{line}\n")).collect();
            format!(
                "/* {rule}\n * {number}. {title}\n *\n{introduction} * {rule}\n */\n\n{}",
                items.join("\n\n")
            )
        }
    }

    fn read(file: &str) -> String {
        std::fs::read_to_string(format!("src/ffi/{file}"))
            .unwrap_or_else(|cause| panic!("src/ffi/{file}: {cause}"))
    }

    /// Each C declaration with its comment. cbindgen puts an empty line between two, and none within one.
    fn items_by_name() -> BTreeMap<String, String> {
        let mut output = Vec::new();
        cbindgen::Builder::new()
            .with_config(cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid"))
            .with_src("src/ffi/mod.rs")
            .generate()
            .expect("cbindgen reads src/ffi")
            .write(&mut output);
        let output = String::from_utf8(output).expect("cbindgen writes UTF-8");
        // The name is Arrow's, and C99 would refuse a second typedef of it.
        let output =
            output.replace("typedef struct ArrowArrayStream ArrowArrayStream;", "struct ArrowArrayStream;");
        let items = output.split("\n\n").map(str::trim).filter(|item| !item.is_empty());
        items.map(|item| (c_name(item).into(), item.into())).collect()
    }

    fn c_name(item: &str) -> &str {
        let (_, declaration) =
            item.split_once("*/\n").unwrap_or_else(|| panic!("this needs a comment: {item}"));
        let name = match declaration.strip_prefix("#define ").or(declaration.split("(*").nth(1)) {
            Some(from_name) => words(from_name).next(),
            None => declaration.split(['(', ';']).next().and_then(|to_name| words(to_name).last()),
        };
        name.unwrap_or_else(|| panic!("this has no name: {item}"))
    }

    /// The name of the public item that starts on this line.
    fn rust_name(line: &str) -> Option<&str> {
        words(line.strip_prefix("pub ")?)
            .skip_while(|word| !["const", "fn", "struct", "type"].contains(word))
            .nth(1)
    }

    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
    }
}
