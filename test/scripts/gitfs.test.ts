import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { GitFs, parseGitUri, type FileSpec, type GitFsOptions } from "bowler-sdk";
import { expect, it } from "vitest";
import { childrenOf } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { gitRepo, isolateGit, LOGIN, needsGit, serveGit } from "../support/git.js";
import { outcome } from "../support/machine.js";
import { describeWith } from "../support/needs.js";

function cache() {
  const config = isolateGit();
  const cacheDir = tempFolder();
  const git = new GitFs({ cacheDir });
  const notices: string[] = [];
  const read = async (file: FileSpec, options?: GitFsOptions) =>
    String(await git.read(file, { onNotice: (text) => notices.push(text), ...options }));
  const files = () =>
    readdirSync(cacheDir, { recursive: true, encoding: "utf8" })
      .map((path) => join(cacheDir, path))
      .filter((path) => statSync(path).isFile());
  return { git, read, notices, files, config };
}

const answering = (login?: typeof LOGIN) => ({ interaction: { credentials: async () => login } });

function commandLinesUnder(pid: number): string[] {
  return childrenOf(pid).flatMap((child) => {
    try {
      return [readFileSync(`/proc/${child}/cmdline`, "utf8"), ...commandLinesUnder(child)];
    } catch {
      return [];
    }
  });
}

describeWith([needsGit], "GitFS", () => {
  it("clones, pulls and clears, and keeps revisions in use apart", async () => {
    const { git, read, files } = cache();
    const repo = gitRepo({
      "a.txt": "one\r\n",
      "é dir/b": "",
      ".gitattributes": "* text eol=crlf",
    });
    const { remote } = await serveGit(repo.folder, null);
    expect(await git.list({ remote })).toEqual([".gitattributes", "a.txt", "é dir/b"]);
    repo.git("tag", "v1");
    const patch = repo.patch({ "a.txt": "patched" });
    const second = repo.commit({ "a.txt": "two" });

    const projects = [{ revision: "v1" }, {}, { revision: repo.first, patch }];
    const held = await Promise.all(projects.map((project) => git.checkout({ remote, ...project })));
    const texts = () => held.map((checkout) => readFileSync(checkout.locate("a.txt"), "utf8"));
    expect([texts(), held[1].commit]).toEqual([["one\n", "two", "patched"], second]);
    await git.clear();
    expect(texts()).toEqual(["one\n", "two", "patched"]);
    for (const checkout of held) checkout.release();
    await git.clear();
    expect(files()).toEqual([]);

    expect(await outcome(read({ remote, revision: "v2", path: "a.txt" }))).toBe(
      "REVISION_NOT_FOUND",
    );
    expect(await outcome(read({ remote, path: "é dir" }))).toBe("FILE_NOT_FOUND");
    expect(await read({ remote: "", patch: repo.patch({ new: "unpublished" }), path: "new" })).toBe(
      "unpublished",
    );
  });

  it("rebuilds a damaged cache, and uses a sound one when the remote is gone", async () => {
    const { git, read, notices, files } = cache();
    const repo = gitRepo({ a: "one" });
    const { remote, stop } = await serveGit(repo.folder, null);
    const file = { remote, path: "a" };
    const spoil = (which: RegExp) => {
      for (const path of files().filter((one) => which.test(one))) {
        rmSync(path);
        writeFileSync(path, "junk");
      }
    };
    await read(file);
    for (const part of [/trees/, /objects|trees/, /./]) {
      spoil(part);
      expect(await read(file)).toBe("one");
    }
    writeFileSync(`${files().find((path) => path.endsWith("heads/main"))}.lock`, "");
    repo.commit({ a: "two" });
    expect(await read(file)).toBe("two");
    expect(notices.splice(0)).toEqual(Array(3).fill(expect.stringContaining("was damaged")));

    stop();
    expect([await read(file), (await git.checkout(file)).offline]).toEqual(["two", true]);
    expect(notices).toEqual([expect.stringContaining("using the cached copy")]);
    spoil(/./);
    expect(await outcome(read(file))).toBe("REMOTE_UNREACHABLE");
  });

  it("takes local credentials first, then the client's, and leaves no trace of those", async () => {
    const { read, files, config } = cache();
    const commandLines: string[] = [];
    const { remote } = await serveGit(gitRepo({ a: "private" }).folder, LOGIN, (isAuthorized) => {
      if (isAuthorized && process.platform === "linux")
        commandLines.push(...commandLinesUnder(process.pid));
    });
    const file = { remote, path: "a" };
    const store = join(config, "../store");
    writeFileSync(config, `[credential]\nhelper = store --file=${store}\n`);

    expect(await outcome(read(file))).toBe("CREDENTIALS_REQUIRED");
    expect(await outcome(read(file, answering()))).toBe("CREDENTIALS_REQUIRED");
    expect(await outcome(read(file, answering({ ...LOGIN, password: "wrong" })))).toBe(
      "CREDENTIALS_REJECTED",
    );
    // One question that nobody answers holds nobody else up.
    await new Promise(
      (asked) => void read(file, { interaction: { credentials: () => new Promise(asked) } }),
    );
    expect(await read(file, answering(LOGIN))).toBe("private");
    expect(existsSync(store)).toBe(false);
    if (process.platform === "linux") expect(commandLines.join()).toContain("remote-http");
    expect([...commandLines, ...files().map((path) => readFileSync(path))].join()).not.toContain(
      "s3cret",
    );

    writeFileSync(
      store,
      `${remote.replace("//", `//ada:${encodeURIComponent(LOGIN.password)}@`)}\n`,
    );
    expect(await read(file, { interaction: { credentials: () => expect.unreachable() } })).toBe(
      "private",
    );
  });

  it("lets no path, link or patch out of its repository", async () => {
    const { read } = cache();
    const outside = tempFolder({ secret: "secret" });
    const repo = gitRepo({
      a: "a",
      near: { link: "a" },
      far: { link: join(outside, "secret") },
      up: { link: ".." },
    });
    const remote = repo.folder;
    expect(await read({ remote, path: "near" })).toBe("a");
    for (const path of [
      "../x",
      "x/../../y",
      "..\\x",
      join(outside, "secret"),
      ".git/config",
      "far",
      "up/x",
    ]) {
      expect([path, await outcome(read({ remote, path }))]).toEqual([path, "PATH_ESCAPES"]);
    }
    const creating = (path: string) =>
      Buffer.from(
        `diff --git a/${path} b/${path}\nnew file mode 100644\n--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+x\n`,
      );
    expect(await read({ remote, patch: creating("fine"), path: "fine" })).toBe("x\n");
    for (const path of [`${"../".repeat(12)}${outside}/new`, "up/new", ".git/hooks/new"]) {
      expect(await outcome(read({ remote, patch: creating(path), path: "a" }))).toBe(
        "PATCH_REFUSED",
      );
    }
    expect(
      await outcome(
        read({ remote, patch: repo.patch({ out: { link: outside } }), path: "out/secret" }),
      ),
    ).toBe("PATH_ESCAPES");
    expect(readdirSync(outside)).toEqual(["secret"]);
  });

  it("stops git when it is cancelled", async () => {
    const { read } = cache();
    const abort = new AbortController();
    const { remote } = await serveGit(tempFolder(), null, () => new Promise(() => abort.abort()));
    expect(await outcome(read({ remote, path: "a" }, { signal: abort.signal }))).toBe("CANCELLED");
  });
});

it.each([
  { remote: "--upload-pack=false" },
  { remote: "ext::false" },
  { remote: "ssh://-oProxyCommand=false/x" },
  { remote: "-oProxyCommand=false:x" },
  { remote: "http://ada:s3cret@127.0.0.1/x" },
  { remote: "" },
  { remote: "/repo", revision: "--output=x" },
])("refuses %j before git sees it", async (project) => {
  const { git, files } = cache();
  const error = await git.list(project).catch((failure) => failure);
  expect([error.code, error.message.includes("s3cret"), files()]).toEqual([
    "INVALID_GIT_URI",
    false,
    [],
  ]);
});

it("reads a Git URI", () => {
  expect(parseGitUri("git+ssh://git@host:22/a.git#v1:src/b:c.ts")).toEqual({
    remote: "ssh://git@host:22/a.git",
    revision: "v1",
    path: "src/b:c.ts",
  });
  expect(parseGitUri("./git+a.ts")).toBeUndefined();
});
