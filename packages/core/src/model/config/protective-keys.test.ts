import { join } from "node:path";
import { expect, it } from "vitest";
import { tempFolder } from "../../../../../test/support/files.js";
import { loadConfig } from "./load-config.js";

const load = (text) => loadConfig(join(tempFolder({ "m.yaml": text }), "m.yaml"));
const robot = (key) => `providers: [{id: r, robot: r.yaml, ${key}}]`;

it.each([
  [robot("never_flsh: true"), 'did you mean "never_flash"'],
  [robot("neverFlash: true"), 'did you mean "never_flash"'],
  [robot("watchdog: 100"), "watchdog_ms"],
  ["never_flash: true", "belongs in a robot's provider entry"],
  ["saftey: {}", 'did you mean "safety"'],
  ["stop_chain: {}", "belongs under safety"],
  ["runtime: {heartbeat_timeout: 500}", "heartbeat_timeout_ms"],
  ["http: {auth_enable: true}", "auth_enabled"],
  ["automation: {mode_transition_hooks: {before_transiton: []}}", "before_transition"],
])("refuses %s", async (text, problem) => {
  await expect(load(text)).rejects.toMatchObject({
    message: expect.stringContaining(problem),
    location: { line: 1 },
  });
});

it.each(["polling: {intervl_ms: 100}", "notes: x"])("only warns of %s", async (text) => {
  expect((await load(`${text}\n${robot("")}`)).warnings).toHaveLength(1);
});
