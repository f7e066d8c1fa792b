import type { Credentials, Interaction } from "@bowler-sdk/core";
import type { WirePolicy } from "./messages.js";

type Statement = WirePolicy["statements"][number];

const KEY = "api_key:";
const SCOPE = /^(?:\*|github:\*|github:(?:repo|gist):(?:[\w./-]+|[\w./-]*\*))$/;
const ACTION = /^(?:\*|flash:(?:uc|\*))$/;
const RESOURCE = /^(?:\*|uc:\*|uc:(?:name|file|ipv4|hid):(?:[\w./-]+|[\w./-]*\*))$/;

/** A password in HTTP's basic scheme, as Git hosts take a token. */
export function tokenCredentials(token: string): Credentials {
  return { username: "oauth2", password: token };
}

/** Answers that a client has stored in advance, so that the kernel need not ask it. */
export class Policy {
  #document: WirePolicy = { version: "", statements: [] };

  /** Returns why it was rejected, if it was. The earlier one then stays. */
  replace(document: WirePolicy): string | undefined {
    const { version, statements } = document;
    const isDate = /^\d{4}-\d\d-\d\d$/.test(version) && !Number.isNaN(Date.parse(version));
    if (!isDate) return `version is ${JSON.stringify(version)}; expected a date, yyyy-mm-dd`;
    for (const [index, statement] of statements.entries()) {
      const problem = problemOf(statement);
      if (problem) return `statements[${index}] ${problem}`;
    }
    this.#document = document;
    return undefined;
  }

  /** The document without its keys. */
  get shown(): WirePolicy {
    const statements = this.#document.statements.map((statement) => {
      const policy = statement.credentialPolicy;
      if (!policy?.credentials.startsWith(KEY)) return statement;
      return { credentialPolicy: { ...policy, credentials: `${KEY}***` } };
    });
    return { ...this.#document, statements };
  }

  /** Answers what it can, and leaves the rest to `client`. */
  before(client: Interaction = {}): Interaction {
    return {
      confirm: async (...question) => (await client.confirm?.(...question)) ?? false,
      credentials: async (remote, options) =>
        this.#keyFor(remote) ?? client.credentials?.(remote, options),
    };
  }

  #keyFor(remote: string): Credentials | undefined {
    const wanted = scopeOf(remote);
    if (wanted === undefined) return undefined;
    const covers = (scope: string): boolean =>
      scope.endsWith("*") ? wanted.startsWith(scope.slice(0, -1)) : wanted === scope;
    const policy = this.#document.statements
      .flatMap(({ credentialPolicy }) => credentialPolicy ?? [])
      .findLast(({ credentials, scopes }) => credentials.startsWith(KEY) && scopes.some(covers));
    return policy && tokenCredentials(policy.credentials.slice(KEY.length));
  }
}

/** Only GitHub has scopes, so that even `*` sends its key to no other host. */
function scopeOf(remote: string): string | undefined {
  const plain = remote.replace(/(?:\.git)?\/?$/, "");
  const repo = /^https:\/\/github\.com\/([\w-]+\/[\w.-]+)$/.exec(plain)?.[1];
  const gist = /^https:\/\/gist\.github\.com\/(?:[\w-]+\/)?(\w+)$/.exec(plain)?.[1];
  return repo ? `github:repo:${repo}` : gist && `github:gist:${gist}`;
}

function problemOf({ actionPolicy, credentialPolicy }: Statement): string | undefined {
  if (credentialPolicy) {
    if (!/^(?:anonymous|api_key:[\w./-]+)$/.test(credentialPolicy.credentials)) {
      return "has credentials other than anonymous or api_key:KEY";
    }
    return problemOfList("scope", credentialPolicy.scopes, SCOPE);
  }
  if (!actionPolicy) return "is empty";
  if (!actionPolicy.allow)
    return "is a denial, which would not be enforced; load the robot with never_flash";
  return (
    problemOfList("action", actionPolicy.actions, ACTION) ??
    problemOfList("resource", actionPolicy.resources, RESOURCE)
  );
}

function problemOfList(kind: string, items: readonly string[], form: RegExp): string | undefined {
  if (items.length === 0) return `has no ${kind}`;
  const wrong = items.find((item) => !form.test(item));
  return wrong === undefined ? undefined : `has the unknown ${kind} ${JSON.stringify(wrong)}`;
}
