//! What client libraries say as they connect, and PING.

use super::{left_out_subcommand, text, unknown_subcommand, wrong_arity};
use crate::{
    format::{Bytes, number::parse_i64, reply::Reply},
    server::{Server, client::Client, commands::Outcome},
};

const OTHER_CLIENT_SUBCOMMANDS: &str =
    "caching getredir help info kill list no-evict pause reply tracking trackinginfo unblock unpause";

/// There are no passwords here.
pub fn auth_error(args: &[Bytes]) -> Reply {
    Reply::error(match args.len() {
        1 => {
            "ERR AUTH <password> called without any password configured for the default user. Are you sure your configuration is correct?"
        }
        2 => "WRONGPASS invalid username-password pair or user is disabled.",
        _ => "ERR syntax error",
    })
}

impl Server {
    pub(super) fn ping_command(&mut self, args: &[Bytes]) -> Outcome {
        match (args, self.client().subscriptions() > 0) {
            ([_, _, ..], _) => Err(wrong_arity("ping")),
            (_, true) => Ok(Reply::bulks([b"pong".to_vec(), args.concat()])),
            ([], false) => Ok(Reply::status("PONG")),
            ([message], false) => Ok(Reply::bulk(&message[..])),
        }
    }

    pub(super) fn quit_command(&mut self) {
        self.answer(Reply::ok());
        self.replies.last_mut().into_iter().for_each(|last| last.closes = true);
        *self.client() = Client::default();
    }

    pub(super) fn reset_command(&mut self) -> Reply {
        *self.client() = Client::default();
        Reply::status("RESET")
    }

    fn set_name(&mut self, name: &[u8]) -> Outcome {
        if !name.iter().all(u8::is_ascii_graphic) {
            return Err(Reply::error("ERR Client names cannot contain spaces, newlines or special characters."));
        }
        self.client().name = name.to_vec();
        Ok(Reply::ok())
    }

    fn client_id(&mut self) -> Reply {
        Reply::Integer(self.running().request.client.0 as i64)
    }

    pub(super) fn client_command(&mut self, args: &[Bytes]) -> Outcome {
        match (text(&args[1]).to_ascii_lowercase().as_str(), &args[2..]) {
            ("id", []) => Ok(self.client_id()),
            ("getname", []) => Ok(Reply::bulk_or_nil(Some(self.client().name.clone()).filter(|name| !name.is_empty()))),
            ("setname", [name]) => self.set_name(name),
            (name, _) if OTHER_CLIENT_SUBCOMMANDS.split(' ').any(|other| other == name) => {
                Err(left_out_subcommand(args))
            }
            _ => Err(unknown_subcommand(args, self.release())),
        }
    }

    pub(super) fn hello_command(&mut self, args: &[Bytes]) -> Outcome {
        match args.first().map(|version| parse_i64(version)) {
            None | Some(Some(2)) => {}
            Some(Some(_)) => return Err(Reply::error("NOPROTO unsupported protocol version")),
            Some(None) => return Err(Reply::error("ERR Protocol version is not an integer or out of range")),
        }
        match args {
            [] | [_] => {}
            [_, option, name] if option.eq_ignore_ascii_case(b"setname") => _ = self.set_name(name)?,
            [_, option, ..] => {
                return Err(Reply::error(format!("ERR Syntax error in HELLO option '{}'", text(option))));
            }
        }
        let fields = [
            ("server", Reply::bulk("redis")),
            ("version", Reply::bulk(self.spec.version)),
            ("proto", Reply::Integer(2)),
            ("id", self.client_id()),
            ("mode", Reply::bulk("standalone")),
            ("role", Reply::bulk(if self.host.is_replica { "replica" } else { "master" })),
            ("modules", Reply::Array(Vec::new())),
        ];
        Ok(Reply::Array(fields.into_iter().flat_map(|(name, value)| [Reply::bulk(name), value]).collect()))
    }

    pub(super) fn role_command(&self) -> Reply {
        let replica = Reply::bulks(["127.0.0.1", "6380", "0"].map(Bytes::from));
        Reply::Array(match self.host.is_replica {
            true => vec![
                Reply::bulk("slave"),
                Reply::bulk("127.0.0.1"),
                Reply::Integer(6379),
                Reply::bulk("connected"),
                Reply::Integer(0),
            ],
            false => vec![
                Reply::bulk("master"),
                Reply::Integer(0),
                Reply::Array(Vec::from_iter(self.replica.as_ref().map(|_| replica))),
            ],
        })
    }
}
