import { expect, it } from "vitest";
import { definitionsOf, macrosOf } from "./c-names.js";

it.each([
  ["static uint8_t a, *b = c, d[2] = {e, f};", "a b d"],
  ["static void run(int x) { int inner; other(x); }", "run"],
  ["void declared(void); extern int elsewhere;", ""],
  ["typedef struct { int field; } State; struct Tag { int x; };", "State Tag"],
  ["enum { ON = OTHER, OFF }; enum Mode { FAST };", "ON OFF Mode FAST"],
  ["static void (*hook)(void);", "hook"],
  ['static const IN_FLASH char text[] __attribute__((used)) = "int no;"; // int none;', "text"],
  ["ISR(TIMER1_OVF_vect) { count++; }", ""],
])("finds what %s defines", (source, names) => {
  expect(definitionsOf(source).join(" ")).toBe(names);
});

it("finds macros outside comments, and no definition inside one", () => {
  const source = "#define A int x; \\\n  int y;\n  # define B(n) n\n/*\n#define C\n*/";
  expect([macrosOf(source), definitionsOf(source)]).toEqual([["A", "B"], []]);
});
