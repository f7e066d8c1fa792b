import { join } from "node:path";
import { inspect } from "node:util";
import { encodeAccount, encodeOperator, encodeUser, fmtCreds } from "@nats-io/jwt";
import { nkeys } from "@nats-io/transport-node";
import { expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { describeWith } from "../support/needs.js";
import { bridge, bridgeProcess, control, natsServer, server, serving } from "./rig.js";

const text = (bytes: Uint8Array) => Buffer.from(bytes).toString();
const fileWith = (content: string) => join(tempFolder({ file: content }), "file");

/** A server that trusts one operator, and knows one of its accounts. */
async function operatorServer() {
  const [operator, account] = [nkeys.createOperator(), nkeys.createAccount()];
  const limits = { conn: -1, subs: -1, data: -1, payload: -1, wildcards: true };
  const accountJwt = await encodeAccount("lab", account, { limits }, { signer: operator });
  const conf = `operator: "${await encodeOperator("site", operator)}"
    resolver: MEMORY
    resolver_preload: { ${account.getPublicKey()}: "${accountJwt}" }`;
  const { url } = await server(["-c", fileWith(conf)]);
  return { url, account };
}

async function userOf(account, validity = {}) {
  const key = nkeys.createUser();
  // No more than the manual says that both ends need.
  const only = { allow: ["lab.p", "lab.p.>", "_INBOX.>"] };
  const jwt = await encodeUser("user", key, account, { pub: only, sub: only }, validity);
  return { jwt, seed: text(key.getSeed()), creds: text(fmtCreds(jwt, key)) };
}

const controlWith = (url: string, creds: string) =>
  control(url, {}, { nats: { url, subject: "lab.p", creds } });

describeWith([natsServer], "a NATS server in operator mode", () => {
  it("lets a bridge and a runtime in by their .creds files, with either line ending", async () => {
    const [{ url, account }, fake] = [await operatorServer(), fakeProvider("p")];
    const [far, near] = [await userOf(account), await userOf(account)];
    const { log } = await bridgeProcess(["--creds", fileWith(far.creds), ...serving(url, fake)]);
    expect(log()).toContain("Bridge Ready");
    const { runtime } = await controlWith(url, fileWith(near.creds.replaceAll("\n", "\r\n")));
    fake.forget();
    await runtime.call("far/motor", "set_speed", { rpm: 5 });
    expect(fake.ran()).toEqual(["motor.set_speed(5)"]);
  });

  it("turns both away for credentials that are no good, and shows no secret", async () => {
    const [{ url, account }, fake] = [await operatorServer(), fakeProvider("p")];
    const [user, stranger] = [await userOf(account), await userOf(nkeys.createAccount())];
    const expired = await userOf(account, { exp: 1 });
    const typo = user.seed.slice(0, 30) + (user.seed[30] === "A" ? "B" : "A") + user.seed.slice(31);
    const secrets = [user, stranger, expired].flatMap(({ jwt, seed }) => [
      jwt.slice(-40),
      seed.slice(0, 30),
    ]);
    const shownIn = (output: string) => secrets.filter((secret) => output.includes(secret));
    const refused = /refused the credentials/;
    const cases = {
      "an unknown account": [stranger.creds, refused],
      "an expired JWT": [expired.creds, refused],
      "another user's seed": [user.creds.replace(user.seed, stranger.seed), refused],
      "no JWT": [user.seed, refused],
      "no seed": [user.creds.replace(user.seed, ""), /file holds no user's NKey seed/],
      "a mistyped seed": [user.creds.replace(user.seed, typo), /file is damaged/],
      "a mistyped seed alone": [typo, /file is damaged/],
      "a lost line": [user.creds.replace(/.*END NATS USER JWT.*\n/, ""), /file is damaged/],
    };
    for (const [what, [content, message]] of Object.entries(cases)) {
      const creds = fileWith(content);
      const errors = [
        await controlWith(url, creds).catch((error) => error),
        await bridge(url, fake, {}, { nats: { url, subject: "lab", creds } }).catch((e) => e),
      ];
      for (const error of errors) {
        expect.soft(`${error.code} ${error.message}`, what).toMatch(/^NATS_UNAUTHORIZED /);
        expect.soft(error.message, what).toMatch(message);
        expect(shownIn(inspect(error, { depth: null })), what).toEqual([]);
      }
    }

    const turned = await bridgeProcess([
      "--creds",
      fileWith(stranger.creds),
      ...serving(url, fake),
    ]);
    expect(await turned.exited).toEqual([1, null]);
    expect(turned.log()).toContain("[NATS_UNAUTHORIZED]");
    expect([shownIn(turned.log()), fake.pids()]).toEqual([[], []]);
  });
});
