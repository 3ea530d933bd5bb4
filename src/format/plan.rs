//! A plan: the options that read a text with nothing left to guess.

use std::fmt;

use crate::support::memory::{Allocated, Text, lowercase, shown};
use crate::support::options::{Coloring, FIELD_COUNT, Field, Format, Options, Orphans};

/// An option that says how to read, and that only some formats have a use for.
#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    Field(Field),
    Separator,
    Comment,
    Missing,
    Header,
    Orphans,
}

impl Setting {
    pub const LABEL: Self = Self::Field(Field::Label);

    /// Each with its flag, in the order in which they are written. The other fields are those of forests.
    pub const ALL: [(Self, &'static str); 13] = [
        (Self::Separator, "separator"),
        (Self::Header, "header"),
        (Self::Comment, "comment"),
        (Self::Field(Field::Trees), "trees"),
        (Self::Field(Field::Tree), "tree"),
        (Self::Field(Field::Id), "id"),
        (Self::Field(Field::Parent), "parent"),
        (Self::Field(Field::Source), "source"),
        (Self::Field(Field::Target), "target"),
        (Self::Field(Field::Children), "children"),
        (Self::LABEL, "label"),
        (Self::Missing, "missing"),
        (Self::Orphans, "orphans"),
    ];

    /// Its bit in a set of settings.
    #[inline]
    pub fn bit(self) -> u32 {
        1 << match self {
            Self::Field(field) => field as usize,
            Self::Separator => FIELD_COUNT,
            Self::Comment => FIELD_COUNT + 1,
            Self::Missing => FIELD_COUNT + 2,
            Self::Header => FIELD_COUNT + 3,
            Self::Orphans => FIELD_COUNT + 4,
        }
    }

    /// Its value in some options, as the command takes it.
    pub fn value(self, options: &Options<'_>) -> Allocated<Option<Text>> {
        match self {
            Self::Field(field) => options.named(field).map(shown),
            // A real tab would need `$'…'`, which not every shell has.
            Self::Separator => options.separator.map(|text| shown(if text == "\t" { r"\t" } else { text })),
            Self::Comment => options.comment.map(shown),
            Self::Missing => options.missing.map(shown),
            Self::Header => options.header.map(shown),
            Self::Orphans => options.orphans.map(variant_name),
        }
        .transpose()
    }
}

/// How a text is read: its format, its encoding, and whatever else its reader had to choose. [`sniff`](crate::sniff)
/// makes one.
#[derive(Default)]
pub struct Plan {
    pub(crate) format: Format,
    pub(crate) header: Option<u32>,
    pub(crate) orphans: Option<Orphans>,
    pub(crate) encoding: Option<Text>,
    pub(crate) separator: Option<Text>,
    pub(crate) comment: Option<Text>,
    pub(crate) missing: Option<Text>,
    pub(crate) fields: [Option<Text>; FIELD_COUNT],
}

impl Plan {
    /// Copies of what these options name.
    pub(crate) fn of(options: &Options<'_>) -> Allocated<Self> {
        let copy = |text: Option<&str>| text.map(shown).transpose();
        let mut fields = [const { None }; FIELD_COUNT];
        for (field, &name) in fields.iter_mut().zip(&options.fields) {
            *field = copy(name)?;
        }
        Ok(Self {
            format: options.format,
            header: options.header,
            orphans: options.orphans,
            encoding: copy(options.encoding)?,
            separator: copy(options.separator)?,
            comment: copy(options.comment)?,
            missing: copy(options.missing)?,
            fields,
        })
    }

    /// These options, changed so that they follow the plan.
    #[inline]
    pub fn apply<'a>(&'a self, options: Options<'a>) -> Options<'a> {
        Options {
            format: self.format,
            header: self.header,
            orphans: self.orphans,
            encoding: self.encoding.as_deref(),
            separator: self.separator.as_deref(),
            comment: self.comment.as_deref(),
            missing: self.missing.as_deref(),
            fields: self.fields.each_ref().map(Option::as_deref),
            ..options
        }
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Plan({})", self.apply(Options::new()).flags().map_err(|_| fmt::Error)?)
    }
}

impl Options<'_> {
    /// The options for reading that are not at their defaults, as flags of the `vcpc` command: on one line, and quoted
    /// for a shell.
    pub fn flags(&self) -> crate::support::error::Result<String> {
        let (mut line, mut attributes) = (Text::default(), Text::default());
        let format = (self.format != Format::Auto).then(|| variant_name(self.format));
        write_flag("from", format.transpose()?.as_deref(), &mut line)?;
        write_flag("encoding", self.encoding, &mut line)?;
        for (setting, name) in Setting::ALL {
            write_flag(name, setting.value(self)?.as_deref(), &mut line)?;
        }
        let coloring = (self.coloring != Coloring::All).then(|| variant_name(self.coloring));
        write_flag("coloring", coloring.transpose()?.as_deref(), &mut line)?;
        write_flag("topology", self.topology.map(variant_name).transpose()?.as_deref(), &mut line)?;
        self.attributes.iter().try_for_each(|name| write!(attributes, ",{name}"))?;
        write_flag("attributes", attributes.get(1..), &mut line)?;
        line.push(if self.skip_bad { " --skip-bad" } else { "" })?;
        Ok(shown(line.trim_start())?.into_string())
    }
}

fn write_flag(name: &str, value: Option<&str>, line: &mut Text) -> Allocated {
    let Some(value) = value else { return Ok(()) };
    // After a space, a value such as `-1` would be taken for another flag.
    write!(line, " --{name}{}", if value.starts_with('-') { '=' } else { ' ' })?;
    if !value.is_empty()
        && value.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+,-./:_".contains(&byte))
    {
        return line.push(value);
    }
    // Only `$'…'` keeps a line break on one line, and other control characters away from the terminal.
    let has_controls = value.contains(char::is_control);
    line.push(if has_controls { "$'" } else { "'" })?;
    for character in value.chars() {
        if has_controls && (character.is_control() || matches!(character, '\'' | '\\')) {
            character.encode_utf8(&mut [0; 4]).bytes().try_for_each(|byte| write!(line, "\\x{byte:02x}"))?;
        } else if character == '\'' {
            line.push("'\\''")?;
        } else {
            line.push_char(character)?;
        }
    }
    line.push("'")
}

/// The command calls the variants of an option by their names.
fn variant_name(variant: impl fmt::Debug) -> Allocated<Text> {
    lowercase(format_args!("{variant:?}"))
}

/// A plan that the readers of a text are filling in.
#[derive(Default)]
pub struct Draft {
    pub plan: Plan,
    /// The settings that some part of the text has chosen a value for, or has chosen to do without.
    chosen: u32,
}

impl Draft {
    /// Notes a choice. Where the parts of a text choose differently, no one value reads it all, and the plan names none.
    pub fn choose(&mut self, setting: Setting, value: Option<&str>) -> Allocated {
        let slot = match setting {
            Setting::Field(field) => &mut self.plan.fields[field as usize],
            Setting::Separator => &mut self.plan.separator,
            Setting::Comment => &mut self.plan.comment,
            Setting::Missing => &mut self.plan.missing,
            Setting::Header | Setting::Orphans => unreachable!("these are no texts"),
        };
        if self.chosen & setting.bit() == 0 {
            *slot = value.map(shown).transpose()?;
        } else if slot.as_deref() != value {
            *slot = None;
        }
        self.chosen |= setting.bit();
        Ok(())
    }

    /// The plan, in which what the options name stays as it is.
    pub fn finish(self, named: &Options<'_>) -> Allocated<Plan> {
        let chosen = self.plan.apply(Options::new());
        Plan::of(&Options {
            encoding: chosen.encoding.or(named.encoding),
            separator: named.separator.or(chosen.separator),
            comment: named.comment.or(chosen.comment),
            missing: named.missing.or(chosen.missing),
            header: named.header.or(chosen.header),
            orphans: named.orphans.or(chosen.orphans),
            fields: std::array::from_fn(|field| named.fields[field].or(chosen.fields[field])),
            ..chosen
        })
    }
}
