//! The settings that Redis has and we do not. Knowing their names lets us tell a user that one is left out, where
//! "no such setting" would suggest a typing mistake, and lets a whole redis.conf be read.

use crate::format::glob;

/// Those that CONFIG GET shows in the releases that we simulate.
const SHOWN: &str = "\
    acl-pubsub-default aclfile acllog-max-len active-defrag-cycle-max active-defrag-cycle-min \
    active-defrag-ignore-bytes active-defrag-max-scan-fields active-defrag-threshold-lower \
    active-defrag-threshold-upper active-expire-effort activedefrag activerehashing always-show-logo \
    aof-disable-auto-gc aof_rewrite_cpulist bgsave_cpulist bind bind-source-addr bio_cpulist busy-reply-threshold \
    client-output-buffer-limit client-query-buffer-limit cluster-allow-pubsubshard-when-down \
    cluster-allow-reads-when-down cluster-allow-replica-migration cluster-announce-bus-port \
    cluster-announce-hostname cluster-announce-ip cluster-announce-port cluster-announce-tls-port \
    cluster-config-file cluster-enabled cluster-link-sendbuf-limit cluster-migration-barrier cluster-node-timeout \
    cluster-port cluster-preferred-endpoint-type cluster-replica-no-failover cluster-replica-validity-factor \
    cluster-require-full-coverage cluster-slave-no-failover cluster-slave-validity-factor crash-log-enabled \
    crash-memcheck-enabled daemonize dir disable-thp dynamic-hz enable-debug-command enable-module-command \
    gopher-enabled hll-sparse-max-bytes ignore-warnings io-threads io-threads-do-reads jemalloc-bg-thread \
    latency-monitor-threshold latency-tracking latency-tracking-info-percentiles lazyfree-lazy-eviction \
    lazyfree-lazy-server-del lazyfree-lazy-user-del lazyfree-lazy-user-flush lfu-decay-time lfu-log-factor \
    list-compress-depth logfile loglevel lua-replicate-commands lua-time-limit masterauth masteruser maxclients \
    maxmemory maxmemory-clients maxmemory-eviction-tenacity maxmemory-policy maxmemory-samples min-replicas-max-lag \
    min-replicas-to-write min-slaves-max-lag min-slaves-to-write notify-keyspace-events oom-score-adj \
    oom-score-adj-values pidfile port proc-title-template propagation-error-behavior protected-mode \
    proto-max-bulk-len rdb-del-sync-files repl-backlog-size repl-backlog-ttl repl-disable-tcp-nodelay \
    repl-diskless-load repl-diskless-sync-max-replicas repl-ping-replica-period repl-ping-slave-period repl-timeout \
    replica-announce-ip replica-announce-port replica-announced replica-ignore-disk-write-errors \
    replica-ignore-maxmemory replica-lazy-flush replica-priority replica-read-only replica-serve-stale-data \
    replicaof requirepass sanitize-dump-payload server_cpulist set-proc-title shutdown-on-sigint slave-announce-ip \
    slave-announce-port slave-ignore-maxmemory slave-lazy-flush slave-priority slave-read-only \
    slave-serve-stale-data slaveof slowlog-log-slower-than slowlog-max-len socket-mark-id stream-node-max-bytes \
    stream-node-max-entries supervised syslog-enabled syslog-facility syslog-ident tcp-backlog tcp-keepalive timeout \
    tls-auth-clients tls-ca-cert-dir tls-ca-cert-file tls-cert-file tls-ciphers tls-ciphersuites \
    tls-client-cert-file tls-client-key-file tls-client-key-file-pass tls-cluster tls-dh-params-file tls-key-file \
    tls-key-file-pass tls-port tls-prefer-server-ciphers tls-protocols tls-replication tls-session-cache-size \
    tls-session-cache-timeout tls-session-caching tracking-table-max-keys unixsocket unixsocketperm \
    use-exit-on-panic watchdog-period";

/// Those that only redis.conf takes, or that CONFIG GET does not show.
const UNSHOWN: &str = "\
    include loadmodule rename-command sentinel user";

/// Those that Redis had gained by 8.8.
const LATER: &str = "\
    aof-load-corrupt-tail-max-size aof-rewrite-cpulist array-slice-size array-sparse-kmax array-sparse-kmin \
    bgsave-cpulist bio-cpulist cluster-announce-human-nodename cluster-compatibility-sample-ratio \
    cluster-slot-migration-handoff-max-lag-bytes cluster-slot-migration-write-pause-timeout \
    cluster-slot-stats-enabled hide-user-data-from-log key-memory-histograms locale-collate lookahead \
    max-new-connections-per-cycle max-new-tls-connections-per-cycle replica-full-sync-buffer-limit server-cpulist \
    set-max-listpack-entries set-max-listpack-value slowlog-entry-max-argc slowlog-entry-max-string-len \
    stream-idmp-duration stream-idmp-maxsize tls-auth-clients-user vset-force-single-threaded-execution";

/// Those that only Valkey has.
const VALKEY: &str = "\
    active-defrag-cycle-us availability-zone cluster-announce-client-ipv4 cluster-announce-client-ipv6 \
    cluster-announce-client-port cluster-announce-client-tls-port cluster-blacklist-ttl cluster-config-save-behavior \
    cluster-databases cluster-manual-failover-timeout cluster-slot-migration-log-max-len \
    commandlog-execution-slower-than commandlog-large-reply-max-len commandlog-large-request-max-len \
    commandlog-reply-larger-than commandlog-request-larger-than commandlog-slow-execution-max-len \
    dual-channel-replication-enabled extended-redis-compatibility hash-seed import-mode log-format \
    log-timestamp-format mptcp prefetch-batch-max-size primaryauth primaryuser rdb-version-check rdma-bind \
    rdma-completion-vector rdma-port rdma-rx-size repl-mptcp slot-migration-max-failover-repl-bytes \
    tls-auto-reload-interval unixsocketgroup";

/// Those that are gone, or were only in the port to Windows, and live on in books.
const FORMER: &str = "\
    glueoutputbuf hash-max-zipmap-entries hash-max-zipmap-value heapdir list-max-ziplist-entries \
    list-max-ziplist-value maxheap persistence-available shareobjects shareobjectspoolsize vm-enabled vm-max-memory \
    vm-max-threads vm-page-size vm-pages vm-swap-file";

/// How the settings of the modules that come with Redis 8 begin. Any other module's have a dot after its name.
const MODULE_PREFIXES: [&str; 4] = ["bf-", "cf-", "search-", "ts-"];

/// How a name had to begin for CONFIG SET to call it left out, in a scenario of version 1.
const ROUGH_PREFIXES: &str = "acl active always-show aof-disable bind busy client cluster crash daemonize dir disable-thp \
    dynamic-hz enable hll ignore io-threads jemalloc latency lazyfree lfu list-compress log lua master max min- notify \
    oom pidfile port proc prot rdb-del repl requirepass sanitize set-proc shutdown slave slowlog stream supervised \
    syslog tcp timeout tls tracking unixsocket";

fn all() -> impl Iterator<Item = &'static str> {
    [SHOWN, UNSHOWN, LATER, VALKEY, FORMER].into_iter().flat_map(str::split_whitespace)
}

/// Whether a name in lower case is that of a real setting that we do not simulate.
pub(super) fn contains(name: &str) -> bool {
    let is_word =
        |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase() || b"-_".contains(&byte));
    let has_module_name =
        name.split_once('.').is_some_and(|(module, own)| is_word(module) && is_word(own) && own.contains(['-', '_']));
    has_module_name || MODULE_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) || all().any(|own| own == name)
}

/// The settings that a pattern in lower case asks CONFIG GET for in vain: one by its name, or those that it matches.
pub fn missed_by_config_get(pattern: &str) -> Vec<&'static str> {
    let mut names: Vec<&str> = match all().find(|name| *name == pattern) {
        Some(name) => vec![name],
        None => SHOWN.split_whitespace().filter(|name| glob::matches(pattern.as_bytes(), name.as_bytes())).collect(),
    };
    // It cannot be set, but it is shown.
    names.retain(|name| *name != "dir");
    names
}

/// Whether a name begins as those of some settings that are left out do.
pub fn begins_like_left_out(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ROUGH_PREFIXES.split_whitespace().any(|prefix| name.starts_with(prefix))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::server::config::{ConfigError, find_in_any_release};

    #[test]
    fn no_setting_is_both_simulated_and_left_out() {
        for name in all() {
            assert_eq!(find_in_any_release(name).err(), Some(ConfigError::LeftOut(name.to_owned())));
        }
    }
}
