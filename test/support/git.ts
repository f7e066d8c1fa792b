import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { tempFolder } from "./files.js";
import { program } from "./needs.js";

export const needsGit = program("git", "git");
export const LOGIN = { username: "ada", password: "s3cret $(x) 'é\"" };

/** Keeps the user's own helpers and proxies away from git, and returns its config file. */
export function isolateGit() {
  const config = join(tempFolder({ config: "" }), "config");
  const env = {
    GIT_CONFIG_GLOBAL: config,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_ASKPASS: "",
    no_proxy: "127.0.0.1",
  };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  return config;
}

type Files = Record<string, string | Uint8Array | { link: string }>;

/** A repository on disk whose first commit holds `files`. */
export function gitRepo(files: Files) {
  const folder = tempFolder();
  const settings = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  const git = (...args: string[]) =>
    execFileSync("git", [...settings, ...args], { cwd: folder, encoding: "utf8" });
  const write = (changes: Files) => {
    for (const [name, content] of Object.entries(changes)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      if (typeof content === "object" && "link" in content)
        symlinkSync(content.link, join(folder, name));
      else writeFileSync(join(folder, name), content);
    }
    git("add", "--all");
  };
  const commit = (changes: Files) => {
    write(changes);
    git("commit", "--quiet", "--message=Change");
    return git("rev-parse", "HEAD").trim();
  };
  /** The patch that would make these changes. */
  const patch = (changes: Files) => {
    write(changes);
    const text = git("diff", "--cached", "--binary");
    git("reset", "--quiet", "--hard");
    return Buffer.from(text);
  };
  git("init", "--quiet", "--initial-branch=main");
  return { folder, git, commit, patch, first: commit(files) };
}

/** Serves a repository through `git http-backend` on loopback, to the holder of `login` alone. */
export async function serveGit(
  folder: string,
  login: typeof LOGIN | null = LOGIN,
  onRequest = (_isAuthorized: boolean): unknown => _isAuthorized,
) {
  const expected =
    login && `Basic ${Buffer.from(`${login.username}:${login.password}`).toString("base64")}`;
  const server = createServer(async (request, response) => {
    const isAuthorized = !expected || request.headers.authorization === expected;
    await onRequest(isAuthorized);
    if (!isAuthorized)
      return void response.writeHead(401, { "www-authenticate": 'Basic realm="git"' }).end();
    const [path, query = ""] = request.url!.replace("/repo.git", "/.git").split("?");
    const backend = spawn("git", ["http-backend"], {
      stdio: ["pipe", "pipe", "ignore"],
      env: {
        PATH: process.env.PATH,
        GIT_PROJECT_ROOT: folder,
        GIT_HTTP_EXPORT_ALL: "1",
        GIT_PROTOCOL: request.headers["git-protocol"] as string,
        PATH_INFO: path,
        QUERY_STRING: query,
        REQUEST_METHOD: request.method,
        CONTENT_TYPE: request.headers["content-type"],
        HTTP_CONTENT_ENCODING: request.headers["content-encoding"],
      },
    });
    request.pipe(backend.stdin.on("error", () => undefined));
    const output = Buffer.concat(await backend.stdout.toArray());
    const end = output.indexOf("\r\n\r\n");
    const lines = output.subarray(0, end).toString().split("\r\n");
    const { Status = "200", ...headers } = Object.fromEntries(
      lines.map((line) => line.split(": ")),
    );
    response.writeHead(parseInt(Status), headers).end(output.subarray(end + 4));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => void server.close().closeAllConnections();
  onTestFinished(stop);
  return { remote: `http://127.0.0.1:${(server.address() as AddressInfo).port}/repo.git`, stop };
}
