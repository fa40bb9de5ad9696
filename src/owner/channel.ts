// Calls between the runner's main process and its test workers, in both directions.
import type { Socket } from 'node:net';
import { deserialize, serialize } from 'node:v8';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { redact } from '../messages/secrets.js';

/** Holds the address of the socket, which lies in a folder that only this user can enter. */
export const CHANNEL_VARIABLE = 'ROUTEPROOF_CHANNEL';

const LENGTH_BYTES = 4;

type ChannelMessage = { id: number } & (
  { method: string; args: unknown[] } | { value: unknown } | { error: string }
);
type ServiceMethod = (...args: unknown[]) => unknown;

export type Remote<Api> = {
  [Key in keyof Api]: Api[Key] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

/** Serves the methods of `local` on a socket, and gives those of the other end. */
export function openChannel<Api>(socket: Socket, local: object): Remote<Api> {
  const waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  let lastId = 0;
  const send = (message: ChannelMessage): void => {
    const body = serialize(message);
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32BE(body.length);
    socket.write(Buffer.concat([length, body]));
  };
  const receive = async (message: ChannelMessage): Promise<void> => {
    const { id } = message;
    if ('method' in message) {
      try {
        send({
          id,
          value: await (local as Record<string, ServiceMethod>)[message.method]?.(...message.args),
        });
      } catch (error) {
        send({ id, error: redact(messageOf(error)) });
      }
      return;
    }
    if ('error' in message) waiting.get(id)?.reject(new RouteproofError(message.error));
    else waiting.get(id)?.resolve(message.value);
    waiting.delete(id);
    if (waiting.size === 0) socket.unref();
  };

  socket.on(
    'data',
    splitFrames((body) => void receive(deserialize(body) as ChannelMessage)),
  );
  const lost = (): Error =>
    new RouteproofError("The connection to Routeproof's main process has closed, so the run has ended.");
  socket.on('error', () => undefined).on('close', () => waiting.forEach(({ reject }) => reject(lost())));

  const call = (method: string, args: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      if (socket.destroyed) return reject(lost());
      send({ id: ++lastId, method, args });
      waiting.set(lastId, { resolve, reject });
      socket.ref();
    });
  // `then` stays undefined, or awaiting the proxy would call it.
  return new Proxy(
    {},
    {
      get: (_, method: string) =>
        method === 'then' ? undefined : (...args: unknown[]) => call(method, args),
    },
  ) as Remote<Api>;
}

/** Pieces are joined only once a whole frame has come, since a screenshot arrives in hundreds. */
function splitFrames(onFrame: (body: Buffer) => void): (piece: Buffer) => void {
  let pieces: Buffer[] = [];
  let size = 0;
  let needed = LENGTH_BYTES;
  return (piece) => {
    pieces.push(piece);
    if ((size += piece.length) < needed) return;
    let rest = Buffer.concat(pieces);
    const frameSize = (): number => LENGTH_BYTES + (rest.length >= LENGTH_BYTES ? rest.readUInt32BE() : 0);
    for (needed = frameSize(); rest.length >= needed; needed = frameSize()) {
      onFrame(rest.subarray(LENGTH_BYTES, needed));
      rest = rest.subarray(needed);
    }
    [pieces, size] = [[rest], rest.length];
  };
}
