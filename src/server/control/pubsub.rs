//! The five pub/sub commands, from Redis's `pubsub.c`. They touch no key, which is why they work while the server is
//! loading. Left out: PUBSUB, shard channels, keyspace notifications, and passing messages on to a replica.

use crate::{
    format::{Bytes, glob, reply::Reply},
    server::{
        Server,
        client::{ClientId, Subject},
        commands::Outcome,
        propagate,
    },
};

/// `SUBSCRIBE channel ...` and `PSUBSCRIBE pattern ...`, which answer once for each name.
pub fn subscribe_command(server: &mut Server, subject: Subject, names: &[Bytes]) {
    let kind = if subject == Subject::Pattern { "psubscribe" } else { "subscribe" };
    for name in names {
        server.clients.current().subscribe(subject, name);
        confirm(server, kind, Some(name.clone()));
    }
}

/// `UNSUBSCRIBE [channel ...]` and `PUNSUBSCRIBE [pattern ...]`. No name means all.
pub fn unsubscribe_command(server: &mut Server, subject: Subject, names: &[Bytes]) {
    let kind = if subject == Subject::Pattern { "punsubscribe" } else { "unsubscribe" };
    let mut names = names.to_vec();
    if names.is_empty() {
        names.extend(server.clients.current().subscriptions(subject).iter().cloned());
    }
    if names.is_empty() {
        confirm(server, kind, None);
    }
    for name in names {
        server.clients.current().unsubscribe(subject, &name);
        confirm(server, kind, Some(name));
    }
}

fn confirm(server: &mut Server, kind: &str, name: Option<Bytes>) {
    let count = Reply::count(server.clients.current().subscription_count());
    server.clients.add_reply(Reply::Array(vec![Reply::bulk(kind), Reply::bulk_or_nil(name), count]));
}

/// `PUBLISH channel message`. The AOF never gets it: a replay must not say it all again.
pub fn publish_command(server: &mut Server, channel: &Bytes, message: &Bytes) -> Outcome {
    let db = server.clients.current().db();
    propagate::open_transaction_in_log(server, db);

    let mut deliveries: Vec<(ClientId, Reply)> = Vec::new();
    for (id, client) in server.clients.iter() {
        if client.subscriptions(Subject::Channel).contains(channel) {
            deliveries.push((id, Reply::bulks(["message".into(), channel.clone(), message.clone()])));
        }
        for pattern in client.subscriptions(Subject::Pattern) {
            if glob::matches(pattern, channel) {
                deliveries
                    .push((id, Reply::bulks(["pmessage".into(), pattern.clone(), channel.clone(), message.clone()])));
            }
        }
    }
    let count = deliveries.len();
    for (client, delivery) in deliveries {
        server.clients.add_message(client, delivery, server.host.now());
    }
    Ok(Reply::count(count))
}
