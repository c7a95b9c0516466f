//! What the server says about commands: COMMAND (`commandCommand`), and the error for one that it does not have.
//!
//! COMMAND reports only the flags that we keep, and leaves the fields after the key positions empty.

use super::{
    Command, all, args,
    command::{Flags, GROWS, LOADING, READ, WRITE},
    errors, find, left_out,
};
use crate::{
    format::{Bytes, reply::Reply},
    server::profile::{CommandRules, ProfileSpec},
};

/// The error for an unknown command stops quoting arguments once it has this many bytes of them.
const MAX_QUOTED_ARGS_LEN: usize = 128;

/// The flags that COMMAND reports, with its word for each, in its order.
const FLAG_NAMES: [(Flags, &str); 4] = [(WRITE, "write"), (READ, "readonly"), (GROWS, "denyoom"), (LOADING, "loading")];

/// The reply to a command that [`find()`] does not know. `args` starts with its name.
pub fn unknown(args: &[Bytes], spec: &ProfileSpec) -> Reply {
    let name = args.first().map(Vec::as_slice).unwrap_or_default();
    if let Some(topic) = left_out::topic(name, spec.release) {
        let name = String::from_utf8_lossy(name).to_ascii_uppercase();
        return errors::err(format!("{name} is a real Redis command, but Durascope leaves out {topic}"));
    }

    let rules = &spec.commands;
    let mut quoted_args = Bytes::new();
    for arg in args.iter().skip(1) {
        if quoted_args.len() >= MAX_QUOTED_ARGS_LEN {
            break;
        }
        let room = MAX_QUOTED_ARGS_LEN - quoted_args.len();
        quoted_args.extend(quote(arg, room, rules));
        quoted_args.extend(rules.unknown_command_separator.as_bytes());
    }
    let quoted_name = quote(name, rules.unknown_command_max_name_len, rules);
    errors::err([b"unknown command ", quoted_name.as_slice(), b", with args beginning with: ", &quoted_args].concat())
}

/// The first `max_len` bytes of `word`, between the release's quotation marks.
fn quote(word: &[u8], max_len: usize, rules: &CommandRules) -> Bytes {
    let mark = rules.unknown_command_quote.as_bytes();
    [mark, args::c_string_prefix(word, max_len), mark].concat()
}

/// `COMMAND [COUNT | LIST | INFO [name ...]]`: describes the commands of the release.
pub fn describe(args: &[Bytes], spec: &ProfileSpec) -> Reply {
    let rules = &spec.commands;
    let [_, subcommand, names @ ..] = args else { return describe_all(spec) };
    match (subcommand.to_ascii_lowercase().as_slice(), names) {
        (b"count", []) => Reply::count(all(spec.release).count()),
        (b"info", []) if rules.command_info_defaults_to_all => describe_all(spec),
        (b"info", _) => Reply::Array(names.iter().map(|name| describe_named(name, spec)).collect()),
        (b"list", []) if rules.has_command_list => Reply::bulks(all(spec.release).map(|command| command.name.into())),
        // COMMAND DOCS ends here too, which makes redis-cli fall back on its own help.
        _ => unsupported_subcommand(rules),
    }
}

fn unsupported_subcommand(rules: &CommandRules) -> Reply {
    let list = if rules.has_command_list { ", COMMAND LIST" } else { "" };
    errors::err(format!("Durascope has only COMMAND, COMMAND COUNT{list} and COMMAND INFO"))
}

fn describe_all(spec: &ProfileSpec) -> Reply {
    let descriptions = all(spec.release).map(|command| describe_one(command, &spec.commands));
    Reply::Array(descriptions.collect())
}

fn describe_named(name: &[u8], spec: &ProfileSpec) -> Reply {
    match find(name, spec.release) {
        Some(command) => describe_one(command, &spec.commands),
        None => Reply::Nil,
    }
}

fn describe_one(command: &Command, rules: &CommandRules) -> Reply {
    let mut flags = Vec::new();
    for (flag, name) in FLAG_NAMES {
        if command.has(flag) {
            flags.push(Reply::status(name));
        }
    }
    let mut fields = vec![
        Reply::bulk(command.name),
        Reply::Integer(command.arity.into()),
        Reply::Array(flags),
        Reply::Integer(command.keys.first.into()),
        Reply::Integer(command.keys.last.into()),
        Reply::Integer(command.keys.step.into()),
    ];
    // We have nothing to put in the remaining fields, but clients expect them to be there.
    fields.resize(rules.command_info_fields, Reply::Array(Vec::new()));
    Reply::Array(fields)
}
