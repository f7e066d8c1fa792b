// BehaviorTree.CPP's parser takes a raw && or < inside an attribute, and real trees rely on it.
// Conforming XML libraries refuse those, hence this reader of the little that our files need.
import type { SourceLocation } from "../errors.js";
import { faultsError } from "./faults.js";

export interface XmlAttribute {
  readonly value: string;
  readonly location: SourceLocation;
}

export interface XmlElement {
  readonly tag: string;
  readonly attributes: ReadonlyMap<string, XmlAttribute>;
  readonly children: XmlElement[];
  /** Its own text, without that of its children. */
  text: string;
  readonly location: SourceLocation;
}

export const MAX_DEPTH = 256;
const MAX_ELEMENTS = 200_000;

const NAME = /[\p{L}_:][\p{L}\p{N}_:.-]*/uy;
const SPACE = /\s*/y;
const IGNORED = [
  ["<!--", "-->"],
  ["<![CDATA[", "]]>"],
  ["<?", "?>"],
  ["<!", ">"],
] as const;
const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

/** The document element of `text`. A DTD that declares entities is refused. `code` is that of any error. */
export function parseXml(text: string, file: string, code: string): XmlElement {
  return new XmlReader(text, file, code).document();
}

class XmlReader {
  readonly #text: string;
  readonly #file: string;
  readonly #code: string;
  #offset = 0;
  #elements = 0;
  #counted = { offset: 0, line: 1, lineStart: 0 };

  constructor(text: string, file: string, code: string) {
    this.#code = code;
    this.#text = text;
    this.#file = file;
  }

  document(): XmlElement {
    if (!this.#skipToTag()) this.#fail("expected a <root> element, found none");
    const root = this.#element(0);
    if (this.#skipToTag()) this.#fail(`expected the file to end after </${root.tag}>`);
    return root;
  }

  #element(depth: number): XmlElement {
    const location = this.#location();
    if (depth > MAX_DEPTH) this.#fail(`nested more than ${MAX_DEPTH} levels deep`);
    if (++this.#elements > MAX_ELEMENTS) this.#fail(`more than ${MAX_ELEMENTS} elements`);
    this.#offset++;
    const tag = this.#match(NAME) ?? this.#fail('expected the name of an element after "<"');
    const element: XmlElement = {
      tag,
      attributes: this.#attributes(),
      children: [],
      text: "",
      location,
    };
    if (this.#take("/>")) return element;
    if (!this.#take(">")) this.#fail(`expected an attribute, ">" or "/>" in <${tag}>`);

    for (;;) {
      if (!this.#skipToTag(element)) this.#fail(`<${tag}> is never closed`, location);
      if (this.#take("</")) break;
      element.children.push(this.#element(depth + 1));
    }
    const closing = this.#match(NAME);
    this.#match(SPACE);
    if (closing !== tag || !this.#take(">")) {
      this.#fail(
        `expected </${tag}> to close line ${location.line ?? 0}, found </${closing ?? ""}`,
      );
    }
    return element;
  }

  #attributes(): Map<string, XmlAttribute> {
    const attributes = new Map<string, XmlAttribute>();
    for (;;) {
      this.#match(SPACE);
      const location = this.#location();
      const name = this.#match(NAME);
      if (name === undefined) return attributes;
      if (attributes.has(name)) this.#fail(`duplicate attribute ${name}`, location);
      const quote = this.#match(/\s*=\s*["']/y)?.at(-1);
      if (!quote) this.#fail(`expected a value in quotes, as in ${name}="…"`);
      const end = this.#text.indexOf(quote, this.#offset);
      if (end < 0) this.#fail(`the value of ${name} has no closing quote`, location);
      attributes.set(name, { value: decode(this.#text.slice(this.#offset, end)), location });
      this.#offset = end + 1;
    }
  }

  /** Moves past comments, declarations and text, which goes to `owner`. False at the end of the file. */
  #skipToTag(owner?: XmlElement): boolean {
    for (;;) {
      const start = this.#text.indexOf("<", this.#offset);
      if (start < 0) return false;
      if (owner) owner.text += decode(this.#text.slice(this.#offset, start));
      this.#offset = start;
      const ignored = IGNORED.find(([open]) => this.#text.startsWith(open, start));
      if (!ignored) return true;
      const [open, close] = ignored;
      const end = this.#text.indexOf(close, start + open.length);
      if (end < 0) this.#fail(`"${open}" has no "${close}"`);
      // Left as they stand, its references would be taken for text.
      if (open === "<!" && this.#text.slice(start, end).includes("<!ENTITY")) {
        this.#fail("entities cannot be declared; write out their text where it is used");
      }
      if (owner && open === "<![CDATA[") owner.text += this.#text.slice(start + open.length, end);
      this.#offset = end + close.length;
    }
  }

  #take(token: string): boolean {
    const found = this.#text.startsWith(token, this.#offset);
    if (found) this.#offset += token.length;
    return found;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#offset;
    const [found] = pattern.exec(this.#text) ?? [];
    this.#offset += found?.length ?? 0;
    return found;
  }

  #location(): SourceLocation {
    const counted = this.#counted;
    for (; counted.offset < this.#offset; counted.offset++) {
      if (this.#text[counted.offset] !== "\n") continue;
      counted.line++;
      counted.lineStart = counted.offset + 1;
    }
    return { file: this.#file, line: counted.line, column: this.#offset - counted.lineStart + 1 };
  }

  #fail(message: string, location = this.#location()): never {
    throw faultsError(this.#code, [{ message, location }]);
  }
}

function decode(text: string): string {
  return text.replace(/&(#\d+|#x[\da-f]+|\w+);/gi, (whole, name: string) => {
    if (!name.startsWith("#")) return ENTITIES.get(name) ?? whole;
    const code = Number(name.replace("#", "0"));
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}
