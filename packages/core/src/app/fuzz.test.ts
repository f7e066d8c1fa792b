// The parsers of core that have no public way in. Those that have are in test/hardening.
import fc from "fast-check";
import { expect, it } from "vitest";
import { damagedBytes, damagedText, fuzz, orRefused } from "../../../../test/support/fuzz.js";
import { parseDocument } from "../base/files/read-document.js";
import { decodeText } from "../base/files/read-text-file.js";
import { parseXml } from "../base/files/xml.js";
import { parseGitUri, projectPath } from "../base/git/git-uri.js";
import { encodeFrame, FrameDecoder } from "../providers/robot/boards/links/serial-framing.js";
import { arm, discard, readCapabilities } from "../providers/robot/boards/rpc/operations.js";
import { RpcClient } from "../providers/robot/boards/rpc/rpc-client.js";
import { Envelopes } from "../runtime/nats/envelope.js";
import { Blackboard } from "../services/trees/blackboard.js";
import { runScript } from "../services/trees/script/evaluate.js";
import { parseScript } from "../services/trees/script/parse.js";

it("a damaged tree script runs, or says what is wrong with it", () => {
  const scripts = damagedText(
    "a := 0x10; b := -a * 2.5e1 / (a - 16); c := a > 1 && b <= 2 ? 'x' .. b : \"y\"",
    "a := 9223372036854775807; a += 1; b := ~a | 3 & a ^ 1; @c := !b || a == '4' != true",
  );
  return fuzz(scripts, 2000, (code) => {
    try {
      runScript(parseScript(code), new Blackboard());
    } catch (error) {
      // The tree gives these their code and place. Any other class is the engine's, and a slip.
      if (!["Error", "SyntaxError"].includes(error.name)) throw error;
      expect(error.message).not.toContain("BigInt");
    }
  });
});

it("a damaged Git URI is refused, or holds no option, command, secret or way out", () => {
  const uris = damagedText(
    "git+https://example.test/a/b.git#v1.2:src/main.ts",
    "git+ssh://git@example.test:22/b#main:a/../b.ts",
    "git+git@example.test:a/b#:x",
    "git+file:///srv/b#HEAD:.github/x",
  );
  return fuzz(uris, 2000, async (uri) => {
    const spec = await orRefused(/^INVALID_GIT_URI$/, () => parseGitUri(uri));
    if (!spec) return;
    expect(spec.remote).not.toMatch(/^-|^[\w.-]+::|\p{Cc}|^https?:\/\/[^/]*@/u);
    if (/^https?:\/\//.test(spec.remote)) expect(URL.canParse(spec.remote)).toBe(true);
    const path = await orRefused(/^PATH_ESCAPES$/, () => projectPath(spec.path));
    expect(path ?? "").not.toMatch(/^\/|(^|\/)(\.\.|\.git)(\/|$)/);
  });
});

it("damaged XML is read, or refused with its line", () => {
  const xml = damagedText(
    `<?xml version="1.0"?><!DOCTYPE a><a b="&lt;&#x41;" c='1'>\n<!-- x --><d/>t<![CDATA[<]]></a>`,
  );
  return fuzz(xml, 2000, (text) => {
    try {
      parseXml(text, "f", "BAD");
    } catch (error) {
      expect(error).toMatchObject({ code: "BAD", location: { line: expect.any(Number) } });
    }
  });
});

it("a damaged YAML file in any encoding is read or refused", () => {
  const yaml = "a: &a {b: [1, 0x2, -.5e1], c: 'é'}\nd:\n  <<: *a\n  ? e\n  : !!str |\n    f\n---\n";
  const encoded = [Buffer.from(yaml), Buffer.from(`\uFEFF${yaml}`, "utf16le")];
  return fuzz(
    fc.oneof(
      damagedText(yaml).map((text) => Buffer.from(text)),
      damagedBytes(...encoded),
    ),
    1000,
    (bytes) =>
      orRefused(/^FILE_(NOT_TEXT|INVALID)$/, () => parseDocument(decodeText(bytes, "f"), "f")),
  );
});

it("damage on a serial line costs only the frames that it touches", () => {
  const frames = [0, 1, 255].map((fill) => Buffer.alloc(64, fill).fill(7, 9, 12));
  const wire = Buffer.concat(frames.map(encodeFrame));
  return fuzz(damagedBytes(wire), 1000, (bytes) => {
    const decoder = new FrameDecoder();
    // One in 65,536 damaged frames passes the CRC, so only what follows the damage is certain.
    for (const frame of decoder.push(bytes)) expect(frame).toHaveLength(64);
    expect(decoder.push(wire).slice(-3)).toEqual(frames);
  });
});

it("a board that garbles its replies gets through the handshake, or gets a coded error", () => {
  const clock = {
    setTimer: (_, expire) => {
      const timer = setImmediate(expire);
      return () => clearImmediate(timer);
    },
  };
  const change = fc.tuple(fc.nat(8), fc.oneof(fc.nat(12), fc.nat(255)));
  const garbling = fc.array(fc.array(change, { maxLength: 2 }), {
    minLength: 1,
    maxLength: 30,
    size: "max",
  });
  return fuzz(garbling, 300, (changes) => {
    let listener;
    let sent = 0;
    const send = ([packet, seq, , operation, ...rest]) => {
      const reply = Buffer.from([
        packet,
        seq,
        seq,
        packet === 2 && operation === 4 ? 11 : 1,
        ...rest,
      ]);
      for (const [at, value] of changes[sent++ % changes.length]) reply[at] = value;
      listener.frame(reply);
    };
    const link = { name: "board", transitMs: 0, listen: (given) => (listener = given), send };
    const rpc = new RpcClient(link, { clock, timeoutMs: 200 });
    return orRefused(/^BOARD_(PROTOCOL|RESTARTED|SILENT)$/, async () => {
      await rpc.connect();
      const capabilities = await readCapabilities(rpc);
      expect(capabilities?.types.length).toBe(capabilities?.typeCount);
      await discard(rpc, clock);
      await arm(rpc, 500);
    });
  });
});

it("a damaged NATS envelope never proves more time than has passed", () => {
  const sealed = new Envelopes(1000, 100, 0).seal("stream", Buffer.from("payload"), 5);
  return fuzz(damagedBytes(sealed), 1000, (bytes) => {
    const receiver = new Envelopes(1000, 0, 100);
    const { fault, payload } = receiver.open(bytes, 200);
    if (!fault) expect(payload).toEqual(bytes.subarray(21));
    expect(receiver.provenAt).toBeGreaterThanOrEqual(100);
    expect(receiver.provenAt).toBeLessThanOrEqual(200);
  });
});
