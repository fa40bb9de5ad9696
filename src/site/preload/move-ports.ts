import { errorMonitor, EventEmitter } from 'node:events';
import { Server, Socket } from 'node:net';
import type { Journal } from './journal.js';

const LOCAL_HOST = /^(|(.+\.)?localhost|(::ffff:)?127(\.\d+){3}|0\.0\.0\.0|::1?)$/i;

/** Has the process listen on other ports than it asks for, and reach the command's other processes on theirs. */
export function movePorts(journal: Journal): void {
  const { listen } = Server.prototype;
  Server.prototype.listen = function (this: Server, ...args: unknown[]): Server {
    const { port: asked } = addressIn(args);
    const { moved, listened } = journal.read();
    // A port that was given to the command, or that the system chose for it earlier, is the command's own.
    const isOwn = listened.has(asked) || [...moved.values()].includes(asked);
    const port = moved.get(asked) ?? (isOwn ? asked : 0);
    this.prependOnceListener('listening', () => {
      const address = this.address();
      if (typeof address !== 'object' || !address) return;
      if (asked && !port) journal.add('moved', asked, address.port);
      journal.add('listened', address.port);
    });
    return Reflect.apply(listen, this, asked ? withPort(args, port) : args) as Server;
  };

  const { connect } = Socket.prototype;
  Socket.prototype.connect = function (this: Socket, ...args: unknown[]): Socket {
    const { port: asked, host } = addressIn(args);
    const port = asked && LOCAL_HOST.test(host) ? journal.read().moved.get(asked) : undefined;
    if (port) journal.add('wanted', asked);
    return Reflect.apply(connect, this, port ? withPort(args, port) : args) as Socket;
  };
}

/** Notes the ports on this machine that the process connects to, and those that it finds taken. */
export function watchPorts(journal: Journal): void {
  const { listen } = Server.prototype;
  Server.prototype.listen = function (this: Server, ...args: unknown[]): Server {
    EventEmitter.prototype.once.call(
      this,
      errorMonitor,
      ({ code, port }: { code?: string; port?: number }) => {
        if (code === 'EADDRINUSE' && port) journal.add('taken', port);
      },
    );
    return Reflect.apply(listen, this, args) as Server;
  };

  const { connect } = Socket.prototype;
  Socket.prototype.connect = function (this: Socket, ...args: unknown[]): Socket {
    // This also sees a connection to this machine under another name.
    this.once('connect', () => {
      const { remoteAddress = '', localAddress, remotePort } = this;
      if (remotePort && (remoteAddress === localAddress || LOCAL_HOST.test(remoteAddress)))
        journal.add('reached', remotePort);
    });
    return Reflect.apply(connect, this, args) as Socket;
  };
}

/** Reads the arguments of `listen` or `connect`. The port is 0 if they name none. */
function addressIn([first, second]: unknown[]): { port: number; host: string } {
  // Node hands on arguments that it has put in order as one marked list.
  if (Array.isArray(first)) return addressIn(first);
  const { port, host } =
    typeof first === 'object' ? (Object(first) as Record<string, unknown>) : { port: first, host: second };
  return { port: Number(port) || 0, host: typeof host === 'string' ? host : '' };
}

function withPort([first, ...rest]: unknown[], port: number): unknown[] {
  if (Array.isArray(first)) return [Object.assign(first, withPort(first, port)), ...rest];
  return [typeof first === 'object' ? { ...first, port } : port, ...rest];
}
