/** An error that the SDK recognises by name, since a plugin imports none of its code. */
export function failure(code: string, message: string, cause?: unknown): Error {
  return Object.assign(new Error(message, { cause }), { name: "PluginError", code, details: {} });
}
