//! The lines that programs draw around a table's data.

/// Whether a line is a *rule*, such as `|---|:-:|`, `+====+` or `├──┼──┤`.
pub fn is_rule(line: &str) -> bool {
    let is_drawn = |character| matches!(character, '\u{2500}'..='\u{257f}');
    let is_level = |character| matches!(character, '─' | '━' | '═' | '╌');
    line.chars().all(|character| is_drawn(character) || "-=+|:,; \t".contains(character))
        && (["--", "==", ":-", "-:", "|-|-|"].iter().any(|run| line.contains(run)) || line.contains(is_level))
}

/// The same for the line below the header, where Markdown needs only one hyphen in each cell.
pub fn is_rule_below_header(line: &str) -> bool {
    let cells = line.trim().strip_prefix('|').and_then(|rest| rest.strip_suffix('|'));
    is_rule(line) || cells.is_some_and(|cells| cells.split('|').all(|cell| cell.trim() == "-"))
}

/// Whether a line is what a database or a data frame prints below a table, such as `(2 rows)` in any language.
pub fn is_footer(line: &str) -> bool {
    fn after_count(text: &str) -> Option<&str> {
        let rest = text.trim_start_matches(|character: char| character.is_ascii_digit());
        rest.strip_prefix(' ').filter(|_| rest.len() < text.len())
    }
    let line = line.trim();
    let within = |open, close| line.strip_prefix(open)?.strip_suffix(close).and_then(after_count);
    let endings = ["row in set", "rows in set", "row selected", "rows selected"];
    within('(', ')').is_some_and(|words| words.chars().all(|letter| letter.is_alphabetic() || letter == ' '))
        || within('[', ']').is_some_and(|words| words.starts_with("rows x "))
        || after_count(line).is_some_and(|words| endings.iter().any(|ending| words.starts_with(ending)))
        || line.strip_prefix("Time: ").is_some_and(|time| time.contains(" ms"))
}

/// Whether a line is the types that a tibble or a data.table prints below its header, such as `  <dbl> <chr>`.
pub fn is_types(line: &str) -> bool {
    let is_type = |word: &str| {
        word.starts_with('<') && word.ends_with('>') && word[1..].starts_with(char::is_lowercase)
    };
    line.starts_with(' ') && line.contains('<') && line.split_ascii_whitespace().all(is_type)
}

/// Whether a cell is the dots that stand for rows which were not printed.
pub fn is_ellipsis(cell: &str) -> bool {
    matches!(cell, ".." | "..." | "…" | "·" | "⋮")
}
