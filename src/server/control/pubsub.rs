//! The five pub/sub commands. They touch no key, which is why they work while the server is loading.

use std::collections::BTreeSet;

use crate::{
    format::{Bytes, glob, reply::Reply},
    server::{
        Server,
        client::{Client, ClientId},
    },
};

fn subjects(client: &mut Client, patterns: bool) -> &mut BTreeSet<Bytes> {
    if patterns { &mut client.patterns } else { &mut client.channels }
}

impl Server {
    fn confirm(&mut self, kind: &str, subject: Option<Bytes>) {
        let count = Reply::count(self.client().subscriptions());
        self.answer(Reply::Array(vec![Reply::bulk(kind), Reply::bulk_or_nil(subject), count]));
    }

    pub(super) fn subscribe(&mut self, patterns: bool, names: &[Bytes]) {
        for name in names {
            subjects(self.client(), patterns).insert(name.clone());
            self.confirm(if patterns { "psubscribe" } else { "subscribe" }, Some(name.clone()));
        }
    }

    pub(super) fn unsubscribe(&mut self, patterns: bool, names: &[Bytes]) {
        let kind = if patterns { "punsubscribe" } else { "unsubscribe" };
        let names =
            if names.is_empty() { subjects(self.client(), patterns).iter().cloned().collect() } else { names.to_vec() };
        if names.is_empty() {
            self.confirm(kind, None);
        }
        for name in names {
            subjects(self.client(), patterns).remove(&name);
            self.confirm(kind, Some(name));
        }
    }

    pub(super) fn publish(&mut self, channel: &Bytes, message: &Bytes) -> Reply {
        let db = self.client().db;
        self.log_multi(db);
        let mut deliveries: Vec<(ClientId, Vec<Bytes>)> = Vec::new();
        for (&id, client) in &self.clients {
            deliveries.extend(client.channels.contains(channel).then(|| (id, vec!["message".into()])));
            let matching = client.patterns.iter().filter(|pattern| glob::matches(pattern, channel));
            deliveries.extend(matching.map(|pattern| (id, vec!["pmessage".into(), pattern.clone()])));
        }
        let count = deliveries.len();
        for (client, head) in deliveries {
            self.add_reply(client, Reply::bulks(head.into_iter().chain([channel.clone(), message.clone()])), None);
        }
        Reply::count(count)
    }
}
