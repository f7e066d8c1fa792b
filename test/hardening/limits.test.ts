// Input past each limit of docs/reference/limits.md that a file, a query or a request can reach.
import { join } from "node:path";
import { promisify } from "node:util";
import { credentials, loadPackageDefinition, status } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { checkFile, importRobot, openPluginManager } from "bowler-sdk";
import { parseTriple } from "bowler-sdk/plugins";
import { parseMap, parseValue, ReferenceTarget, validatePreset } from "bowler-sdk/vloop";
import { describe, expect, it, onTestFinished } from "vitest";
import { send, serve } from "../http/served.js";
import { bowler, startKernel } from "../kernel/support.js";
import { repoRoot, tempFolder } from "../support/files.js";

const times = (count: number, text: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => text(index)).join("");
const fileOf = (text: string, others = {}) => join(tempFolder({ main: text, ...others }), "main");
const refusal = (code: string | number, words: string) =>
  expect.objectContaining({ code, message: expect.stringContaining(words) });

const tree = (body: string, rest = "") =>
  `<root BTCPP_format="4" main_tree_to_execute="t"><BehaviorTree ID="t">${body}</BehaviorTree>${rest}</root>`;
const including = (path: string, count = 1) =>
  tree("<AlwaysSuccess/>", `<include path="${path}"/>`.repeat(count));
const doubling = (levels: number, leaf: string) =>
  tree(
    '<SubTree ID="0"/>',
    times(
      levels,
      (at) =>
        `<BehaviorTree ID="${at}"><Sequence>${`<SubTree ID="${at + 1}"/>`.repeat(2)}</Sequence></BehaviorTree>`,
    ) + `<BehaviorTree ID="${levels}">${leaf}</BehaviorTree>`,
  );
const entities = (declared: string) =>
  `<!DOCTYPE root [${declared}]>${tree(`<Script code="x := '&a;'"/>`)}`;

describe("a YAML file is refused for", () => {
  it.each([
    [
      "an alias bomb",
      `a0: &a0 [x]\n${times(40, (at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]\n`)}`,
      "aliases expand",
    ],
    [
      "a bomb of merge keys",
      `a0: &a0 {x: 1}\n${times(40, (at) => `a${at + 1}: &a${at + 1} {<<: *a${at}, y${at}: *a${at}}\n`)}`,
      "aliases expand",
    ],
    [
      "aliases of a long text",
      `a: &a ${"x".repeat(100_000)}\nb: [${"*a,".repeat(101)}]`,
      "aliases expand",
    ],
    ["an alias of itself", "a: &a [*a]", "no anchor &a is complete"],
    ["deep nesting", "[".repeat(100_000), "more than 100 levels"],
    ["too many parts", "\n".repeat(500_001), "more than 500000 words"],
  ])("%s", (_, text, words) =>
    expect(checkFile(fileOf(text))).rejects.toEqual(refusal("FILE_INVALID", words)),
  );

  it("its size", () =>
    expect(checkFile(fileOf("#".repeat(2 ** 23 + 1)))).rejects.toEqual(
      refusal("FILE_TOO_LARGE", "8388608"),
    ));

  it("too many limbs", () => {
    const limbs = times(
      257,
      (at) => `- {name: l${at}, links: [{name: j, dh: [{d: 1, theta: 0, a: 0, alpha: 0}]}]}\n`,
    );
    return expect(checkFile(fileOf(`name: r\nlimbs:\n${limbs}`))).rejects.toEqual(
      refusal("ROBOT_INVALID", "256"),
    );
  });
});

describe("a tree is refused for", () => {
  it.each([
    [
      "entities that multiply",
      entities('<!ENTITY b "lol"><!ENTITY a "&b;&b;">'),
      {},
      "entities cannot",
    ],
    [
      "an external entity",
      entities('<!ELEMENT root ANY><!ENTITY a SYSTEM "other">'),
      { other: "x" },
      "entities cannot",
    ],
    ["deep nesting", "<a>".repeat(100_000), {}, "more than 256 levels"],
    ["too many elements", tree("<a/>".repeat(200_000)), {}, "more than 200000 elements"],
    [
      "an include cycle",
      including("a"),
      { a: including("b"), b: including("main") },
      "including itself",
    ],
    [
      "includes that multiply",
      including("a", 20),
      { a: including("b", 20), b: "<root/>" },
      "more than 256 includes",
    ],
    ["includes that are missing", including("none", 10_000), {}, "257 errors"],
    [
      "large includes",
      including("a", 3),
      { a: `<root>${" ".repeat(999_000)}</root>` },
      "2000000 characters",
    ],
    ["a subtree cycle", tree('<SubTree ID="t"/>'), {}, "contains itself"],
    ["subtrees that multiply", doubling(40, "<AlwaysSuccess/>"), {}, "50000 nodes"],
    [
      "text that subtrees multiply",
      doubling(9, `<Script code="a := '${"x".repeat(10_000)}'"/>`),
      {},
      "characters of attributes",
    ],
    ["a deep script", tree(`<Script code="${"(".repeat(65)}"/>`), {}, "nested too deeply"],
  ])("%s", (_, text, others, words) =>
    expect(checkFile(fileOf(text, others))).rejects.toEqual(refusal("TREE_INVALID", words)),
  );

  it("a huge value, which the message does not repeat", async () => {
    const error = await checkFile(fileOf(tree(`<Sleep msec="${"x".repeat(100_000)}"/>`))).catch(
      (e) => e,
    );
    expect(error).toEqual(refusal("TREE_INVALID", "msec: expected"));
    expect(error.message.length).toBeLessThan(2500);
  });
});

it.each([
  [entities('<!ENTITY a "b">'), "entities cannot"],
  [`<mobilebase>${"<appendage/>".repeat(10_000)}</mobilebase>`, "256 limbs"],
])("a BowlerStudio file is held to the same limits (%#)", (text, words) =>
  expect(importRobot(fileOf(text))).rejects.toEqual(refusal("IMPORT_INVALID", words)),
);

it("vloop refuses deep maps, values and presets, and a target too large to hold", async () => {
  const deep = "[".repeat(100_000);
  expect(() => parseMap(deep)).toThrow(refusal("INVALID_MAP", "more than 512 levels"));
  expect(() => parseValue(deep)).toThrow(refusal("INVALID_VALUE", "more than 512 levels"));
  expect(parseValue(JSON.stringify(`"${deep}`))).toBe(`"${deep}`);

  const parameters = [{ name: "a", type: "ArrayFloat64", length: 4e9 }];
  const map = parseMap(JSON.stringify([{ name: "root", type: "Root", parameters }]));
  const endless = {};
  Object.assign(endless, { a: endless, b: endless });
  expect(() => validatePreset(map, endless)).toThrow(refusal("INVALID_PRESET", "512 levels"));
  await expect(ReferenceTarget.start({ map, memory: join(tempFolder(), "m") })).rejects.toEqual(
    refusal("INVALID_MAP", "may have 1000000"),
  );
});

it("a version range has a longest length", () =>
  expect(() => parseTriple(`bowler-plugin-device-a@${"1 ".repeat(200)}`)).toThrow(
    refusal("INVALID_TRIPLE", "range"),
  ));

it("a pathological plugin query is refused by every way in, and holds nothing up", async () => {
  const name = "((.*)*)*!";
  const plugins = openPluginManager();
  const { server } = await startKernel();
  const proto = loadPackageDefinition(
    loadSync(join(repoRoot, "packages/server/assets/proto/plugin.proto")),
  );
  const client = new proto.bowler.plugin.PluginManager(
    server.address,
    credentials.createInsecure(),
  );
  onTestFinished(() => client.close());
  const command = bowler(["plugin", "list", "--name", name]).ended;

  let isSettled = false;
  const query = plugins.list({ name: new RegExp(name) }).finally(() => (isSettled = true));
  const refusals = Promise.allSettled([query, promisify(client.List).call(client, { name })]);
  expect(await plugins.list({ name: "bowler-plugin-toolchain-avr" })).toHaveLength(1);
  expect(isSettled).toBe(false);

  expect((await refusals).map(({ reason }) => reason)).toEqual([
    refusal("INVALID_FILTER", "too costly"),
    refusal(status.INVALID_ARGUMENT, "too costly"),
  ]);
  expect(await command).toMatchObject({ code: 1, stderr: expect.stringContaining("too costly") });
  expect(await plugins.list({ name: ".*-avr" })).toHaveLength(2);
  await expect(plugins.list({ name: ".".repeat(1001) })).rejects.toEqual(
    refusal("INVALID_FILTER", "1000"),
  );
});

it("HTTP refuses a body that is too large or too deep, and goes on serving", async () => {
  const { url } = await serve();
  const post = async (body: string, headers = {}) => {
    const { status, json } = await send(`${url}/v0/call`, { body, headers });
    return `${status} ${json.status?.message}`;
  };
  const large = " ".repeat(2 ** 21 + 1);
  expect(await post(large)).toMatch(/^413 .*exceeds/);
  expect(await post(large, { "transfer-encoding": "chunked" })).toMatch(/^413 .*exceeds/);
  expect(await post(`[${"0,".repeat(20_001)}0]`)).toMatch(/^400 .*20,?000/);
  expect(await post("[".repeat(100_000))).toMatch(/^400 .*32 levels/);
  expect(await post("{}", { "x-long": "x".repeat(20_000) })).toMatch(/^431/);
  expect((await send(`${url}/v0/devices`)).status).toBe(200);
});
