// Where a package came from, if not from a registry: a path, a URL or a Git commit.

/** A commit is packed anew on each host, so its bytes may differ while its content cannot. */
export function isCommit(source: string | undefined): boolean {
  return /^git.*#[0-9a-f]{40,64}$/.test(source ?? "");
}

/** A source goes into lock files, which are shared. */
export function withoutCredentials(source: string): string {
  return source.replace(/^((?:git\+)?https?:\/\/)[^/@]+@/, "$1");
}
