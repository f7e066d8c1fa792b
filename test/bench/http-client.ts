// Node's own client costs more than the server under test, and on two cores it would be the limit.
import { once } from "node:events";
import { connect } from "node:net";

export interface HttpConnection {
  /** Resolves with the response in pieces, its head included. A body makes it a POST. */
  readonly ask: (path: string, body?: string) => Promise<Buffer[]>;
  readonly close: () => void;
}

/** One kept-alive connection, for one request at a time. */
export async function connectHttp(port: number): Promise<HttpConnection> {
  const socket = connect({ port, host: "127.0.0.1", noDelay: true });
  await once(socket, "connect");
  let waiting: { resolve(pieces: Buffer[]): void; reject(error: Error): void } | undefined;
  let pieces: Buffer[] = [];
  let left = 0;
  socket.on("error", (error) => waiting?.reject(error));
  socket.on("close", () => waiting?.reject(new Error("the server closed the connection")));
  socket.on("data", (piece: Buffer) => {
    if (pieces.push(piece) === 1) {
      const head = piece.toString("latin1", 0, piece.indexOf("\r\n\r\n") + 4);
      if (!head.startsWith("HTTP/1.1 200")) waiting?.reject(new Error(piece.toString()));
      left = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1]);
    }
    left -= piece.length;
    if (Number.isNaN(left) ? endsWithLastChunk(pieces) : left === 0) waiting?.resolve(pieces);
  });
  return {
    ask: (path, body) =>
      new Promise((resolve, reject) => {
        if (socket.destroyed) throw new Error("the server has closed the connection");
        [waiting, pieces] = [{ resolve, reject }, []];
        const start = `${body ? "POST" : "GET"} ${path} HTTP/1.1\r\nhost: 127.0.0.1:${port}\r\n`;
        const about =
          body && `content-type: application/json\r\ncontent-length: ${body.length}\r\n`;
        socket.write(`${start}${about ?? ""}\r\n${body ?? ""}`);
      }),
    close: () => void socket.destroy(),
  };
}

/** JSON has no raw line breaks, so nothing else looks like this. */
function endsWithLastChunk(pieces: readonly Buffer[]): boolean {
  const tail = pieces
    .slice(-2)
    .map((piece) => piece.toString("latin1", Math.max(0, piece.length - 7)));
  return tail.join("").endsWith("\r\n0\r\n\r\n");
}

/** Of an answer that is short enough to come with its length. */
export function bodyOf(pieces: readonly Buffer[]): string {
  const text = Buffer.concat(pieces).toString();
  return text.slice(text.indexOf("\r\n\r\n") + 4);
}

export const SET_CARD = JSON.stringify({
  provider_id: "p",
  device_id: "card0",
  function_id: 1,
  args: { value: { type: "double", double: 30.5 } },
});
