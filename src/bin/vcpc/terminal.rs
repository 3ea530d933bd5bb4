//! The progress bar, messages, and ending quietly.

use std::io::{ErrorKind, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);
static BAR: OnceLock<ProgressBar> = OnceLock::new();
static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());
/// An output file that is not complete yet.
pub static UNFINISHED_FILE: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The bar draws only if standard error is a terminal.
pub fn show_progress(done: u64, total: u64) -> bool {
    if STARTED.elapsed() > PATIENCE {
        let style = || ProgressStyle::with_template("{spinner} {elapsed:>4} {wide_bar} {percent:>3}%");
        let bar = BAR.get_or_init(|| ProgressBar::new(1).with_style(style().expect("the template is valid")));
        if !bar.is_finished() {
            bar.set_length(total.max(1));
            bar.set_position(done.min(total));
            bar.tick();
        }
    }
    true
}

/// Takes the bar away for good.
pub fn clear_progress() {
    BAR.get_or_init(ProgressBar::hidden).finish_and_clear();
}

/// Text in which no control character but a tab or a line break is left to drive a terminal. The others are written
/// as JSON writes them, so that JSON stays JSON.
pub fn defused(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' | '\n' => shown.push(character),
            _ if character.is_control() => shown += &format!("\\u{:04x}", u32::from(character)),
            _ => shown.push(character),
        }
    }
    shown
}

pub fn note(message: std::fmt::Arguments<'_>) {
    let message =
        if std::io::stderr().is_terminal() { defused(&message.to_string()) } else { message.to_string() };
    // There is nowhere left to report a failure of this.
    let write = || drop(writeln!(std::io::stderr(), "vcpc: {message}"));
    BAR.get().map_or_else(write, |bar| bar.suspend(write));
}

/// Writing gives the same warning for each batch, and it is shown once.
pub fn warn(warning: &vcpc::Error) -> bool {
    let (mut shown, warning) = (WARNINGS.lock().expect("no holder panics"), warning.to_string());
    if !shown.contains(&warning) {
        note(format_args!("warning: {warning}"));
        shown.push(warning);
    }
    true
}

pub fn has_warned() -> bool {
    !WARNINGS.lock().expect("no holder panics").is_empty()
}

#[cfg(unix)]
pub fn clean_up_on_signals() -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            clear_progress();
            // The lock is held to the end, so that no new file is started.
            let unfinished = UNFINISHED_FILE.lock();
            unfinished
                .iter()
                .flat_map(|path| path.as_deref())
                .for_each(|path| drop(std::fs::remove_file(path)));
            drop(signal_hook::low_level::emulate_default_handler(signal));
        }
    })?;
    Ok(())
}

#[cfg(not(unix))]
pub fn clean_up_on_signals() -> std::io::Result<()> {
    Ok(())
}

/// A reader that has had enough, as `head` does, is no failure.
pub fn end_quietly_on_closed_pipe(error: &(dyn std::error::Error + 'static)) {
    if error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) {
        std::process::exit(0);
    }
}
