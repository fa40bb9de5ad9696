import { Server, Socket } from 'node:net';

/** Has the process listen on `to` where it asks for `from`, and reach itself there. */
export function movePort(from: number, to: number): void {
  const move = (given: unknown): unknown => {
    // Node hands on arguments that it has put in order as one marked list.
    if (Array.isArray(given)) return Object.assign(given, { 0: move(given[0]) });
    if (typeof given !== 'object') return Number(given) === from ? to : given;
    const { port, host } = Object(given) as { port?: unknown; host?: string };
    const isLocal = /^(|localhost|127\.0\.0\.1|0\.0\.0\.0|::1?)$/.test(host ?? '');
    return Number(port) === from && isLocal ? { ...given, port: to } : given;
  };
  const { listen } = Server.prototype;
  Server.prototype.listen = function (this: Server, ...args: unknown[]): Server {
    return Reflect.apply(listen, this, args.slice(0, 1).map(move).concat(args.slice(1))) as Server;
  };
  const { connect } = Socket.prototype;
  Socket.prototype.connect = function (this: Socket, first: unknown, ...rest: unknown[]): Socket {
    return Reflect.apply(connect, this, [typeof first === 'object' ? move(first) : first, ...rest]) as Socket;
  };
}
