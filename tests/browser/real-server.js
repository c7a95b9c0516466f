// Asks a real server what it makes of files that the page produced.
import { execFileSync, spawn } from "node:child_process";
import { copyFileSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";

const servers = process.env.DURASCOPE_SERVERS ?? join(homedir(), ".cache/durascope/servers");
export const REDIS_6 = join(servers, "redis-6.2/redis-server");
export const REDIS_7 = join(servers, "redis-7.0/redis-server");
export const VALKEY = join(servers, "valkey/valkey-server");
const CLI = join(servers, "redis-6.2/redis-cli");

/** Starts `program` on one file and returns its replies to `commands`. In CI a missing server is a failure. */
export async function askAfterLoading(program, name, path, commands) {
  test.skip(!process.env.CI && ![program, CLI].every(existsSync), `${program} is missing; scripts/test installs it`);
  const directory = mkdtempSync(join(tmpdir(), "durascope-"));
  const socket = join(directory, "socket");
  copyFileSync(path, join(directory, name));
  const appendonly = name.endsWith(".aof") ? "yes" : "no";
  const server = spawn(program, ["--port", "0", "--unixsocket", socket, "--appendonly", appendonly, "--save", ""], {
    cwd: directory,
    stdio: "ignore",
  });
  const ask = (command) => execFileSync(CLI, ["-s", socket, ...command.split(" ")], { encoding: "utf8" }).trim();
  try {
    await expect.poll(() => existsSync(socket) && ask("PING")).toBe("PONG");
    return commands.map(ask);
  } finally {
    server.kill("SIGKILL");
    rmSync(directory, { recursive: true, force: true });
  }
}
