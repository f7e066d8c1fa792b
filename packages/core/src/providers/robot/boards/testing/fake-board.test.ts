import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { describeWith, samplePath, samples } from "../../../../../../../test/support/needs.js";
import { FakeBoard } from "./fake-board.js";

describeWith([samples], "the stand-in for the existing firmware", () => {
  it("gives every recorded reply, and drives the same outputs", () => {
    const lines = readFileSync(samplePath("bowler", "device-exchange.jsonl"), "utf8")
      .trim()
      .split("\n");
    const isWrite = (event: string) => /^(digital_out|servo|servo_detach) /.test(event);
    let board: FakeBoard;
    for (const { scenario, step, request, reply, pins } of lines.map((line) => JSON.parse(line))) {
      if (step === 1) board = new FakeBoard("legacy");
      const answer = board.answer(Buffer.from(request, "hex")).toString("hex");
      expect([answer, board.pins.splice(0).filter(isWrite)], `${scenario} ${step}`).toEqual([
        reply,
        pins.filter(isWrite),
      ]);
    }
    expect(lines).toHaveLength(74);
  });
});
