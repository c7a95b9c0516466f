//! What client libraries say as they connect, and PING. Left out: passwords, RESP3, and most of CLIENT.

use super::{left_out_subcommand, subcommand, text, unknown_subcommand};
use crate::{
    format::{Bytes, number::parse_i64, reply::Reply},
    server::{
        Server,
        commands::{Outcome, errors},
        replication::{self, Stream},
    },
};

const OTHER_CLIENT_SUBCOMMANDS: &str =
    "caching getredir help info kill list no-evict pause reply tracking trackinginfo unblock unpause";

/// `AUTH [username] password`, as a server without passwords answers it.
pub fn auth_command(args: &[Bytes]) -> Outcome {
    Err(match args {
        [_password] => Reply::error(
            "ERR AUTH <password> called without any password configured for the default user. \
             Are you sure your configuration is correct?",
        ),
        [_username, _password] => Reply::error("WRONGPASS invalid username-password pair or user is disabled."),
        _ => errors::syntax(),
    })
}

/// `PING [message]`. A subscriber gets an array, because all else that it reads is one.
pub fn ping_command(server: &mut Server, args: &[Bytes]) -> Outcome {
    let is_subscribed = server.clients.current().subscription_count() > 0;
    match args {
        [_, _, ..] => Err(errors::arity("ping")),
        _ if is_subscribed => Ok(Reply::bulks([b"pong".to_vec(), args.concat()])),
        [] => Ok(Reply::status("PONG")),
        [message] => Ok(Reply::bulk(&message[..])),
    }
}

/// `QUIT`.
pub fn quit_command(server: &mut Server) {
    server.clients.add_last_reply(Reply::ok());
    server.clients.current().reset();
}

/// `RESET`.
pub fn reset_command(server: &mut Server) -> Outcome {
    server.clients.current().reset();
    Ok(Reply::status("RESET"))
}

/// `CLIENT ID|GETNAME|SETNAME name`.
pub fn client_command(server: &mut Server, args: &[Bytes]) -> Outcome {
    match (subcommand(args).as_str(), &args[2..]) {
        ("id", []) => Ok(client_id(server)),
        ("getname", []) => Ok(Reply::bulk_or_nil(server.clients.current().name().map(<[u8]>::to_vec))),
        ("setname", [name]) => {
            set_name(server, name)?;
            Ok(Reply::ok())
        }
        (name, _) if OTHER_CLIENT_SUBCOMMANDS.split(' ').any(|other| other == name) => Err(left_out_subcommand(args)),
        _ => Err(unknown_subcommand(args, server.spec)),
    }
}

/// `HELLO [2 [SETNAME name]]`.
pub fn hello_command(server: &mut Server, args: &[Bytes]) -> Outcome {
    if let Some(version) = args.first() {
        match parse_i64(version) {
            Some(2) => {}
            Some(_) => return Err(Reply::error("NOPROTO unsupported protocol version")),
            None => return Err(Reply::error("ERR Protocol version is not an integer or out of range")),
        }
    }
    match args {
        [] | [_] => {}
        [_, option, name] if option.eq_ignore_ascii_case(b"setname") => set_name(server, name)?,
        [_, option, ..] => return Err(Reply::error(format!("ERR Syntax error in HELLO option '{}'", text(option)))),
    }
    let fields = [
        ("server", Reply::bulk("redis")),
        ("version", Reply::bulk(server.spec.version)),
        ("proto", Reply::Integer(2)),
        ("id", client_id(server)),
        ("mode", Reply::bulk("standalone")),
        ("role", Reply::bulk(if server.host.is_replica() { "replica" } else { "master" })),
        ("modules", Reply::Array(Vec::new())),
    ];
    Ok(Reply::Array(fields.into_iter().flat_map(|(name, value)| [Reply::bulk(name), value]).collect()))
}

/// `ROLE`.
pub fn role_command(server: &mut Server) -> Outcome {
    let stream_offset = replication::stream(server).map_or(0, Stream::offset);
    let offset = Reply::Integer(stream_offset as i64);
    if server.host.is_replica() {
        let master_port = Reply::Integer(6379);
        let fields =
            vec![Reply::bulk("slave"), Reply::bulk("127.0.0.1"), master_port, Reply::bulk("connected"), offset];
        return Ok(Reply::Array(fields));
    }
    let mut replicas = Vec::new();
    if server.replication.has_replica() {
        let acknowledged = stream_offset.saturating_sub(server.replication.replica_lag_bytes()).to_string();
        replicas.push(Reply::bulks(["127.0.0.1", "6380", &acknowledged].map(Bytes::from)));
    }
    Ok(Reply::Array(vec![Reply::bulk("master"), offset, Reply::Array(replicas)]))
}

fn set_name(server: &mut Server, name: &[u8]) -> Result<(), Reply> {
    if !name.iter().all(u8::is_ascii_graphic) {
        return Err(Reply::error("ERR Client names cannot contain spaces, newlines or special characters."));
    }
    server.clients.current().set_name(name);
    Ok(())
}

fn client_id(server: &mut Server) -> Reply {
    Reply::Integer(server.clients.request().client().0 as i64)
}
