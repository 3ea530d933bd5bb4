//! The `vcpc` command, through a shell.
#![cfg(all(feature = "cli", unix))]

mod common;

use common::native;

/// What a script prints, errors included, when run in a fresh folder.
fn shell(script: &str) -> String {
    let folder = native::scratch(&format!("command_line/{}", std::thread::current().name().unwrap()));
    let script =
        format!("rm -rf ./* ./.vcpc*; exec 2>&1; SAMPLES='{}/tests/samples'; {script}; true", native::ROOT);
    native::run(native::shell(&script).current_dir(folder))
}

#[test]
fn questions_exit_as_grep_does() {
    let script = "vcpc compare '{r{a}{b}}' '(b,a)r;'; echo $?; vcpc compare '{a{b}}' '{b{a}}'; echo $?
        vcpc compare --unrooted --json '{a{b}}' '{b{a}}'
        vcpc match '{r{a}{a{b}}}' '{r{a{b}}{a}}'; echo $?; vcpc match '{a{a}}' '{a}'; echo $?
        echo '{a{b{c}}}' | vcpc match -r minor '{a{c}}' - --json
        vcpc search '{left}' $SAMPLES/trees.csv; echo $?; vcpc search -c '{z}' $SAMPLES/trees.csv; echo $?
        vcpc search '{a' $SAMPLES/trees.csv; echo $?; vcpc compare '{a}' 'missing (1).txt'; echo $?";
    let wanted = "equal\n0\nless\n1\n{\"map\":[1,0],\"order\":\"equal\"}\n0 3 1 2\n0\n1\n{\"map\":[0,2]}\n\
        first\t{root{left{x}{é y}}{right}}\n0\n0\n1\n\
        vcpc: line 1, column 1: the tree that opens here is never closed: a '}' is missing\n2\n\
        vcpc: missing (1).txt: no such file\n2\n";
    assert_eq!(shell(script), wanted);
}

#[test]
fn matches_are_counted_and_listed() {
    let script = "for what in sites occurrences maps; do vcpc match -w '*' --count $what '{*{n}{n}}' '{v{n}{n}{n}}'; done
        vcpc match --list occurrences '{v{n}{n}}' '{v{n}{n}{n}}'; vcpc match --list sites '{a}' '{b{a}{c{a}}}'";
    assert_eq!(shell(script), "1\n3\n6\n0 1 2\n0 1 3\n0 2 3\n1\n3\n");
}

#[test]
fn codes_decode_to_their_trees() {
    let script = r"vcpc encode '{2{0}{0{1}{4}}} {7}'; vcpc decode '0 2 2 0 -' '0 1 4 0 2'; vcpc decode - 7
        printf '%s\n' '{r{}{a\nb\\n\{}{x	y}}' > odd; vcpc encode odd | vcpc decode | cmp - odd && vcpc encode --key odd | vcpc decode | cmp - odd && echo same
        vcpc encode --json '{r{a}}'; printf '0 -\t1 2\n2 0 -\t1 1 1\n' | vcpc decode > out";
    let wanted = "0 2 2 0 -\t0 1 4 0 2\n-\t7\n{2{0}{0{1}{4}}}\n{7}\nsame\n\
        {\"colors_row\":[0,1],\"labels\":[\"a\",\"r\"],\"parents_row\":[0,null]}\n\
        vcpc: standard input: line 2: column 0 has parent 2, out of the range 0 to 1\n";
    assert_eq!(shell(script), wanted);
}

#[test]
fn output_pipes_into_the_next_command() {
    let script = "echo '{r{a}{b}} {r{b}{a}} {r{a}}' | gzip > trees; vcpc classes trees; vcpc classes --each trees | tail -1
        vcpc mine trees --min-support 2 --closed | vcpc search '{b}' | vcpc convert --to newick
        vcpc order trees; vcpc order trees --supports; vcpc order trees --summary --json
        vcpc order trees --most-representative | vcpc draw | grep -c -- '->'
        vcpc search --coloring inner --from sexpr '{root{left}}' $SAMPLES/trees.sexpr
        vcpc forest $SAMPLES/flows.csv --vertices $SAMPLES/places.csv --by good --rulers port --max-size 2 --ids 2> notes; cat notes";
    let wanted = "2\t{r{a}{b}}\n1\t{r{a}}\n2\t1\n(a,b)r;\n1\t0\n2\t{r{a}{b}}\n3\t{r{a}}\n\
        {\"classes\":2,\"covers\":1,\"pairs\":1,\"trees\":3}\n2\n0\t{root{left}{right}}\n\
        grain/4\t{port}\ntimber/1\t{port}\ntimber/4\t{port{town}}\n\
        vcpc: left out for having no ruler: parts 1, vertices 1\nvcpc: left out for their size: trees 1\n";
    assert_eq!(shell(script), wanted);
}

#[test]
fn an_output_file_appears_whole_or_not_at_all() {
    let script = "echo '{b{a}}' > kept; vcpc convert '{a' -o kept 2> /dev/null; vcpc convert '{a' -o new 2> /dev/null; cat kept
        vcpc convert kept --to newick -o kept; cat kept
        mkfifo pipe; vcpc convert pipe -o stopped & exec 3> pipe; kill -TERM $!; wait $! 2> /dev/null; echo $?; ls -A";
    assert_eq!(shell(script), "{b{a}}\n(a)b;\n143\nkept\npipe\n");
}

#[test]
fn a_closed_pipe_ends_endless_output_quietly() {
    let star = format!("{{a{}}}", "{b}".repeat(30));
    assert_eq!(shell(&format!("vcpc match --list maps '{star}' '{star}' | head -1 | cut -c1-5")), "0 1 2\n");
}

#[test]
fn every_command_has_examples_a_man_page_and_completions() {
    let script = "vcpc manual man; vcpc completions bash > script; bash -n script
        for name in encode decode compare match classes search order mine forest convert draw; do
            vcpc $name --help | grep -q \"^  vcpc $name \" && test -s man/vcpc-$name.1 && grep -q $name script || echo $name
        done; ls man/vcpc.1";
    assert_eq!(shell(script), "man/vcpc.1\n");
}
