// The console behind a reverse proxy that rewrites Host, as nginx does by default.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { expect, it, onTestFinished } from "vitest";
import { send, serve } from "../http/served.js";
import { fakeProvider } from "../support/fake.js";
import { describeInBrowser, openConsole } from "./browser.js";

async function listen(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

async function behindProxy() {
  const fake = fakeProvider("p");
  const { url, runtime } = await serve({ providers: [fake.entry] });
  fake.forget();
  const posts = [];
  const front = await listen((asked, answer) => {
    const headers = { ...asked.headers, host: new URL(url).host };
    const passed = request(url + asked.url, { method: asked.method, headers }, (reply) => {
      if (asked.method === "POST") posts.push(reply.statusCode);
      reply.pipe(answer.writeHead(reply.statusCode, reply.headers));
    });
    asked.pipe(passed.on("error", () => answer.destroy()));
  });
  return { fake, runtime, front, posts };
}

const CALL = { provider_id: "p", device_id: "motor", function_id: 1, args: { rpm: 7 } };

describeInBrowser("behind a proxy", () => {
  it("our own page stops the machine", async () => {
    const { fake, front } = await behindProxy();
    const { button, banner } = await openConsole(front);
    await button(/^Emergency stop/).click();
    await banner("Stopped").waitFor();
    await expect.poll(fake.ran).toEqual(["motor.safe_state()"]);
  });

  it("another site's page drives nothing", async () => {
    const { fake, front, posts } = await behindProxy();
    const { page, requests } = await openConsole(await listen((_, answer) => answer.end("other")));
    await page.evaluate(
      async ([url, body]) => {
        const own = { "content-type": "application/json", "bowler-own-page": "1" };
        for (const how of [{ mode: "no-cors" }, { headers: own }])
          await fetch(url, { method: "POST", body, ...how }).catch(() => {});
      },
      [`${front}/v0/call`, JSON.stringify(CALL)],
    );
    // These were meant to leave the page's origin.
    requests.length = 0;
    expect([posts, fake.ran()]).toEqual([[403], []]);
  });
});

it("a page of an unknown name in front of the proxy may stop, and do nothing else", async () => {
  const { fake, front } = await behindProxy();
  const headers = { origin: "https://rig.example", "sec-fetch-site": "same-origin" };
  const statuses = [];
  for (const [path, body] of [
    ["call", CALL],
    ["estop", {}],
    ["estop/clear", {}],
  ])
    statuses.push((await send(`${front}/v0/${path}`, { body, headers })).status);

  expect([statuses, fake.ran()]).toEqual([[403, 200, 403], ["motor.safe_state()"]]);
});
